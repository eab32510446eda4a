// Whether value * 2^shift is 2^bits or more, two clocks later.
`timescale 1ns / 1ps
`default_nettype none

module adess_reaches #(
    parameter WIDTH = 1,
    parameter SHIFT = 1  // bits of `shift`
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] value,
    input  wire [SHIFT-1:0] shift,
    input  wire [15:0]      bits,
    output reg              reaches
);
    reg [WIDTH-1:0] held;
    reg [16:0]      distance;  // signed

    always @(posedge clk) begin
        held     <= value;
        distance <= {1'b0, bits} - {{17-SHIFT{1'b0}}, shift};
        reaches  <= |(held & ({WIDTH{distance[16]}} | {WIDTH{1'b1}} << distance[15:0]));
    end
endmodule

`default_nettype wire
