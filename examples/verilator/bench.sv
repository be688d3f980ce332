// The transmitter on an M185B1-L01. Define NO_PANEL to time the transmitter alone.
module bench (
    input  logic       bit_clock,
    output logic       clock,
    output logic [3:0] lanes
);
  transmitter dut (.*);

`ifndef NO_PANEL
  vpanel #(.PANEL("M185B1-L01"), .CLOCK_HZ(76e6)) panel (.first_link(lanes), .second_link(0), .*);
`endif
endmodule
