// The first index of each edge of a node: the sum of the counts before it, in the window of the
// node's frame. It takes two clocks.
`timescale 1ns / 1ps
`default_nettype none

module adess_starts #(
    parameter EDGES    = 2,
    parameter MANTISSA = 1,
    parameter WORD     = 16,
    parameter FRAME    = 1,
    parameter COUNT    = 6,
    parameter WINDOW   = 33
) (
    input  wire                    clk,
    input  wire [EDGES*COUNT-1:0]  counts,
    input  wire [FRAME-1:0]        frame,
    output reg  [EDGES*WINDOW-1:0] starts
);
    wire [EDGES*WINDOW-1:0] aligned;

    genvar k;
    generate for (k = 0; k < EDGES; k = k + 1) begin : edges
        adess_align #(.MANTISSA(MANTISSA), .WORD(WORD), .FRAME(FRAME), .COUNT(COUNT), .WINDOW(WINDOW))
            align (clk, counts[k*COUNT +: COUNT], frame, aligned[k*WINDOW +: WINDOW]);
    end endgenerate

    // Sklansky's prefix sums: each round adds the total of a group's first half to its second half.
    function [EDGES*WINDOW-1:0] running_sums(input [EDGES*WINDOW-1:0] terms);
        integer half, i;
        begin
            running_sums = terms;
            for (half = 1; half < EDGES; half = 2 * half)
                for (i = half; i < EDGES; i = (i + 1) | half)
                    running_sums[i*WINDOW +: WINDOW] =
                        running_sums[i*WINDOW +: WINDOW] + running_sums[(i-i%half-1)*WINDOW +: WINDOW];
        end
    endfunction

    always @(posedge clk) starts <= running_sums(aligned) << WINDOW;
endmodule

`default_nettype wire
