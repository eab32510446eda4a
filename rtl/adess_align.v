// A count, placed in the window of a frame, one clock later. adess_core.v defines both.
//
// Every count that an index can reach lies in that frame or in the one below. A smaller one is
// placed too high, which does no harm: the counts before it already fill their node.
`timescale 1ns / 1ps
`default_nettype none

module adess_align #(
    parameter MANTISSA = 1,
    parameter WORD     = 16,
    parameter FRAME    = 1,
    parameter COUNT    = 6,
    parameter WINDOW   = 33
) (
    input  wire              clk,
    input  wire [COUNT-1:0]  count,
    input  wire [FRAME-1:0]  frame,
    output reg  [WINDOW-1:0] aligned
);
    wire [WINDOW-WORD-1:0] placed =
        {{WINDOW-WORD-MANTISSA{1'b0}}, count[MANTISSA-1:0]} << count[MANTISSA +: $clog2(WORD)];

    always @(posedge clk)
        aligned <= count[COUNT-1 -: FRAME] == frame ? {placed, {WORD{1'b0}}} : {{WORD{1'b0}}, placed};
endmodule

`default_nettype wire
