// A timing generator, a test picture and a 7:1 serialiser for one vesa-24 link.
// Pixel (x, y) is R = x / 2, G = y / 2, B = (x + y) / 8, modulo 256.
module transmitter #(
    parameter int H_ACTIVE = 1366, H_TOTAL = 1560, V_ACTIVE = 768, V_TOTAL = 806
) (
    input  logic       bit_clock,
    output logic       clock,
    output logic [3:0] lanes
);
  logic [2:0] slot = 0;
  int x = 0;
  int y = V_TOTAL - 2;

  wire de = x < H_ACTIVE && y < V_ACTIVE;
  wire [7:0] r = de ? 8'(x / 2) : 0;
  wire [7:0] g = de ? 8'(y / 2) : 0;
  wire [7:0] b = de ? 8'((x + y) / 8) : 0;

  // Slot 0 is the leftmost bit.
  logic [6:0] clock_word = 0;
  logic [6:0] words[4] = '{default: 0};
  assign clock = clock_word[6];
  assign lanes = {words[3][6], words[2][6], words[1][6], words[0][6]};

  always_ff @(posedge bit_clock) begin
    slot <= slot == 6 ? 0 : slot + 1;
    clock_word <= clock_word << 1;
    for (int lane = 0; lane < 4; ++lane) words[lane] <= words[lane] << 1;
    if (slot == 6) begin
      clock_word <= 7'b1100011;
      words[0] <= {g[0], r[5:0]};
      words[1] <= {b[1:0], g[5:1]};
      words[2] <= {de, 2'b00, b[5:2]};
      words[3] <= {1'b0, b[7:6], g[7:6], r[7:6]};
      x <= x == H_TOTAL - 1 ? 0 : x + 1;
      if (x == H_TOTAL - 1) y <= y == V_TOTAL - 1 ? 0 : y + 1;
    end
  end
endmodule
