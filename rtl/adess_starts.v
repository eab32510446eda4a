// The first index of each edge of a node: the sum of the counts before it, in the slice of the
// node's page. It takes two clocks.
`timescale 1ns / 1ps
`default_nettype none

module adess_starts #(
    parameter EDGES    = 2,
    parameter MANTISSA = 1,
    parameter LIMB     = 16,
    parameter PAGE     = 1,
    parameter COUNT    = 6,
    parameter SLICE    = 33
) (
    input  wire                   clk,
    input  wire [EDGES*COUNT-1:0] counts,
    input  wire [PAGE-1:0]        page,
    output reg  [EDGES*SLICE-1:0] starts
);
    wire [EDGES*SLICE-1:0] aligned;

    genvar k;
    generate for (k = 0; k < EDGES; k = k + 1) begin : edges
        adess_align #(.MANTISSA(MANTISSA), .LIMB(LIMB), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE))
            align (clk, counts[k*COUNT +: COUNT], page, aligned[k*SLICE +: SLICE]);
    end endgenerate

    // Sklansky's prefix sums: each round adds the total of a group's first half to its second half.
    function [EDGES*SLICE-1:0] running_sums(input [EDGES*SLICE-1:0] terms);
        integer half, i;
        begin
            running_sums = terms;
            for (half = 1; half < EDGES; half = 2 * half)
                for (i = half; i < EDGES; i = (i + 1) | half)
                    running_sums[i*SLICE +: SLICE] =
                        running_sums[i*SLICE +: SLICE] + running_sums[(i-i%half-1)*SLICE +: SLICE];
        end
    endfunction

    always @(posedge clk) starts <= running_sums(aligned) << SLICE;
endmodule

`default_nettype wire
