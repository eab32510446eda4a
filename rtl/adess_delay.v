// A value, CLOCKS clocks later. `clear` empties the line; only lines of valid flags need it.
`timescale 1ns / 1ps
`default_nettype none

module adess_delay #(
    parameter WIDTH  = 1,
    parameter CLOCKS = 1
) (
    input  wire             clk,
    input  wire             clear,
    input  wire [WIDTH-1:0] in,
    output wire [WIDTH-1:0] out
);
    reg  [CLOCKS*WIDTH-1:0]     held;
    wire [(CLOCKS+1)*WIDTH-1:0] line = {held, in};

    always @(posedge clk) held <= clear ? 0 : line[CLOCKS*WIDTH-1:0];
    assign out = line[CLOCKS*WIDTH +: WIDTH];
endmodule

`default_nettype wire
