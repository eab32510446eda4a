// A count, placed in the slice of a page, one clock later. adess_core.v defines both.
//
// Every count that an index can reach lies in that page or in the one below. A smaller one is
// placed too high, which does no harm: the counts before it already fill their node.
`timescale 1ns / 1ps
`default_nettype none

module adess_align #(
    parameter MANTISSA = 1,
    parameter LIMB     = 16,
    parameter PAGE     = 1,
    parameter COUNT    = 6,
    parameter SLICE    = 33
) (
    input  wire             clk,
    input  wire [COUNT-1:0] count,
    input  wire [PAGE-1:0]  page,
    output reg  [SLICE-1:0] aligned
);
    wire [SLICE-LIMB-1:0] placed =
        {{SLICE-LIMB-MANTISSA{1'b0}}, count[MANTISSA-1:0]} << count[MANTISSA +: $clog2(LIMB)];

    always @(posedge clk)
        aligned <= count[COUNT-1 -: PAGE] == page ? {placed, {LIMB{1'b0}}} : {{LIMB{1'b0}}, placed};
endmodule

`default_nettype wire
