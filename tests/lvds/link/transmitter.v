// An LVDS transmitter written from the slot table in the M190E5-L0A datasheet, section 5.1.
// Pixel (x, y) of frame f is R = 7x + f, G = 11y + x, B = x xor 5y, modulo 256.
`timescale 1ps / 1ps

module serializer (
    input bit_clock,
    input [2:0] slot,
    input de,
    input [7:0] r, g, b,
    output reg clk_p,
    output reg [3:0] rx_p,
    output clk_n,
    output [3:0] rx_n
);
  wire [0:6] clock_word = 7'b1100011;
  wire [0:6] y0 = {g[0], r[5], r[4], r[3], r[2], r[1], r[0]};
  wire [0:6] y1 = {b[1], b[0], g[5], g[4], g[3], g[2], g[1]};
  wire [0:6] y2 = {de, 1'b0, 1'b0, b[5], b[4], b[3], b[2]};
  wire [0:6] y3 = {1'b0, b[7], b[6], g[7], g[6], r[7], r[6]};

  always @(posedge bit_clock) begin
    clk_p <= clock_word[slot];
    rx_p  <= {y3[slot], y2[slot], y1[slot], y0[slot]};
  end
  assign clk_n = ~clk_p;
  assign rx_n  = ~rx_p;
endmodule

module bench;
  parameter LINKS = 2;
  localparam H_ACTIVE = 24, H_TOTAL = 35, V_ACTIVE = 12, V_TOTAL = 15, FRAMES = 3;

  reg bit_clock = 0;
  reg [2:0] slot = 0;
  // The dump starts in the middle of a line, in the middle of frame 0.
  integer h = 9, v = 5, frame = 0;
  wire de = h < H_ACTIVE && v < V_ACTIVE;

  always #1323 bit_clock = ~bit_clock;
  always @(posedge bit_clock) begin
    slot <= slot == 6 ? 0 : slot + 1;
    if (slot == 6) begin
      h <= (h + 1) % H_TOTAL;
      if (h == H_TOTAL - 1) v <= (v + 1) % V_TOTAL;
      if (h == H_TOTAL - 1 && v == V_TOTAL - 1) frame <= frame + 1;
      if (frame == FRAMES && v == 2) $finish;
    end
  end

  genvar link;
  for (link = 0; link < LINKS; link = link + 1) begin : port
    wire [7:0] x = LINKS * h + link;
    wire [7:0] y = v;
    wire [7:0] f = frame;
    serializer tx (.bit_clock(bit_clock), .slot(slot), .de(de), .r(8'd7 * x + f),
                   .g(8'd11 * y + x), .b(x ^ (8'd5 * y)));
  end

  initial begin
    $dumpfile("dump.vcd");
    $dumpvars(0, bench);
  end
endmodule
