// A panel to put on the end of a serialiser in a SystemVerilog test bench. Link with libvpanel.
// It takes one bit from each pair on each rising edge of `bit_clock`, and keeps its own time.
module vpanel #(
    parameter string PANEL = "M185B1-L01",
    parameter int LINKS = 1,
    parameter real CLOCK_HZ = 76e6
) (
    input logic bit_clock,
    input logic clock,
    input logic [3:0] first_link,
    input logic [3:0] second_link
);
  // These are the functions of vpanel.h themselves.
  import "DPI-C" function int vp_open(string name, output chandle panel);
  import "DPI-C" function void vp_close(chandle panel);
  import "DPI-C" function string vp_error(chandle panel);
  import "DPI-C" function int vp_set_link(chandle panel, int links, int mapping, real clock_hz);
  import "DPI-C" function int vp_send_bit(chandle panel, int clock_pair, int first, int second);
  import "DPI-C" function int vp_finish(chandle panel);
  import "DPI-C" function int vp_write_report(chandle panel, int report, string path);
  import "DPI-C" function int vp_save_png(chandle panel, int view, string path);
  // This one is in vpanel_dpi.cc, since DPI has no structs that grow.
  import "DPI-C" function int vp_dpi_passes(chandle panel);

  localparam int VESA_24 = 0, DATA_VIEW = 0, TEXT_REPORT = 0, JUNIT_REPORT = 2;
  chandle handle;

  function automatic void check(int status);
    if (status != 0) $fatal(1, "%s", vp_error(handle));
  endfunction

  initial begin
    check(vp_open(PANEL, handle));
    check(vp_set_link(handle, LINKS, VESA_24, CLOCK_HZ));
  end

  always @(posedge bit_clock) void'(vp_send_bit(handle, int'(clock), int'(first_link), int'(second_link)));

  final begin
    check(vp_finish(handle));
    check(vp_write_report(handle, TEXT_REPORT, "-"));
    check(vp_write_report(handle, JUNIT_REPORT, "panel.xml"));
    check(vp_save_png(handle, DATA_VIEW, "frame.png"));
    if (vp_dpi_passes(handle) == 0) $fatal(1, "the panel does not accept this signal");
    vp_close(handle);
  end
endmodule
