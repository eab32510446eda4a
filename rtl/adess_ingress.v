// Takes packets, gives each the next slot, holds its mode and counts its beats.
// Nothing after it can stall, so it is ready just while a slot is free.
`timescale 1ns / 1ps
`default_nettype none

module adess_ingress #(
    parameter DECODE = 0, N = 1, BITS = 0, MODES = 0, SLOT = 2
) (
    input  wire            clk, rst,
    input  wire [15:0]     mode_n, mode_max_level, mode_bits,
    input  wire [7:0]      s_axis_tdata,
    input  wire            s_axis_tvalid, s_axis_tlast,
    output reg             s_axis_tready = 1'b0,
    input  wire            freed,             // a block has left its slot
    // A beat, with the mode of its block
    output reg             valid, first, last,
    output reg  [7:0]      data,
    output reg  [SLOT-1:0] slot,
    output reg  [15:0]     left,              // the beats that should follow
    output wire            wrong_length,      // if this beat is the last
    output reg  [15:0]     answer,            // the beats of the block's output, less 1
    output reg             own,               // the mode is the blob's own, and max_level is void
    output reg  [15:0]     n, max_level, bits
);
    wire taken = s_axis_tvalid && s_axis_tready;

    reg  [SLOT:0] blocks;  // that are in whole, and still hold their slots
    wire [SLOT:0] more = blocks + 1'b1;
    reg           between;
    always @(posedge clk) begin
        if (taken) between <= s_axis_tlast;
        if ((taken && s_axis_tlast) != freed) blocks <= freed ? blocks - 1'b1 : more;
        s_axis_tready <= !(taken && s_axis_tlast ? more[SLOT] : blocks[SLOT]);
        if (rst) {s_axis_tready, blocks} <= 0;
        if (rst) between <= 1'b1;
    end

    reg        valid_0, valid_1, own_1, overrun;
    reg [9:0]  beat_0, beat_1;
    reg [15:0] n_0, max_level_0, bits_0, n_1, max_level_1, bits_1;
    wire       own_0 = MODES == 0 || {n_0, max_level_0, bits_0} == 0;

    // A packet has a beat even if its block has no symbols or no bits.
    wire [15:0] symbols = n_1 == 0 ? 16'd0 : n_1 - 1'b1;
    wire [15:0] bytes   = bits_1 == 0 ? 16'd0 : bits_1 - 1'b1 >> 3;
    wire        first_1 = beat_1[9];

    always @(posedge clk) begin
        beat_0 <= {between, s_axis_tlast, s_axis_tdata};
        if (taken && between) {n_0, max_level_0, bits_0} <= {mode_n, mode_max_level, mode_bits};

        {beat_1, own_1, max_level_1} <= {beat_0, own_0, max_level_0};
        {n_1, bits_1} <= own_0 ? {N[15:0], BITS[15:0]} : {n_0, bits_0};

        {first, last, data, own, n, max_level, bits} <= {beat_1, own_1, n_1, max_level_1, bits_1};
        answer <= DECODE ? bytes : symbols;
        if (valid_1) begin
            left    <= !first_1 ? left - 1'b1 : DECODE ? symbols : bytes;
            overrun <= !first_1 && (overrun || left == 0);
        end
        if (valid && last) slot <= slot + 1'b1;

        {valid_0, valid_1, valid} <= {taken, valid_0, valid_1};
        if (rst) {valid_0, valid_1, valid, slot} <= 0;
    end

    assign wrong_length = overrun || left != 0;
endmodule

`default_nettype wire
