// A ROM with two ports. A word comes two clocks after its address: block RAM has slow outputs, so
// they go straight into a register. Synthesis drops a port whose word is not used.
`timescale 1ns / 1ps
`default_nettype none

module adess_rom #(
    parameter WIDTH = 1,
    parameter DEPTH = 2,
    parameter FILE  = ""
) (
    input  wire                     clk,
    input  wire [$clog2(DEPTH)-1:0] address_a, address_b,
    output reg  [WIDTH-1:0]         word_a, word_b
);
    reg [WIDTH-1:0] rom [0:DEPTH-1];
    reg [WIDTH-1:0] read_a, read_b;

    initial if (FILE != 0) $readmemh(FILE, rom);

    always @(posedge clk) begin
        read_a <= rom[address_a];
        read_b <= rom[address_b];
        word_a <= read_a;
        word_b <= read_b;
    end
endmodule

`default_nettype wire
