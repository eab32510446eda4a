// Sends the finished blocks in the order of their slots, and zeros for a refused one.
// A read cannot stall, so it starts only if the queue before the port has room for it.
`timescale 1ns / 1ps
`default_nettype none

module adess_egress #(
    parameter SLOT = 2
) (
    input  wire            clk, rst,
    input  wire            arrived,       // a block is in, and its output has answer + 1 beats
    input  wire [SLOT-1:0] arrived_slot,
    input  wire [15:0]     answer,
    input  wire            done,          // a walk has ended
    input  wire [SLOT-1:0] done_slot,
    input  wire [2:0]      done_verdict,
    output reg  [SLOT-1:0] slot,          // asks for the beat that has `left` more after it
    output reg  [15:0]     left,
    input  wire [7:0]      data,          // two clocks later
    output reg             freed,
    output reg  [7:0]      m_axis_tdata = 8'd0,
    output reg             m_axis_tvalid = 1'b0,
    output reg             m_axis_tlast = 1'b0,
    input  wire            m_axis_tready,
    output reg  [3:0]      m_axis_tuser = 4'd0
);
    reg [15:0]        answers  [0:2**SLOT-1];
    reg [2:0]         verdicts [0:2**SLOT-1];
    reg [2**SLOT-1:0] finished;
    reg [SLOT-1:0]    next;
    reg [2:0]         verdict;
    reg               busy, last, room;

    // `room` is a clock late, so up to 9 beats may be asked for and not yet sent; 8 cover the read's delay.
    reg [11:0] queue [0:15];
    reg [3:0]  asked, written, sent;

    wire       read  = busy && room;
    wire       free  = !busy || room && last;
    wire       start = free && finished[next];
    wire       pass  = !m_axis_tvalid || m_axis_tready;
    wire       valid_2, last_2;
    wire [2:0] verdict_2;
    adess_delay #(1, 2) valid_line (clk, rst, read, valid_2);
    adess_delay #(4, 2) beat_line (clk, 1'b0, {last, verdict}, {last_2, verdict_2});

    always @(posedge clk) begin
        if (arrived) answers[arrived_slot] <= answer;
        if (done) verdicts[done_slot] <= done_verdict;
        if (done) finished[done_slot] <= 1'b1;

        if (read) {left, last, asked} <= {left - 1'b1, left == 1, asked + 1'b1};
        if (free) {busy, slot, verdict} <= {start, next, verdicts[next]};
        if (free) {left, last} <= {answers[next], answers[next] == 0};
        if (start) finished[next] <= 1'b0;
        if (start) next <= next + 1'b1;
        freed <= read && last;
        room  <= asked - sent < 4'd8;

        if (valid_2) queue[written] <= {last_2, verdict_2, verdict_2 == 0 ? data : 8'd0};
        if (valid_2) written <= written + 1'b1;
        if (pass) m_axis_tvalid <= sent != written;
        if (pass && sent != written) begin
            {m_axis_tlast, m_axis_tuser[2:0], m_axis_tdata} <= queue[sent];
            sent <= sent + 1'b1;
        end

        m_axis_tuser[3] <= 1'b0;
        if (rst) finished <= 0;
        if (rst) {next, busy, freed, room, asked, written, sent, m_axis_tvalid} <= 0;
    end
endmodule

`default_nettype wire
