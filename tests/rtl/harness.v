// One core for benches.py. The mode comes as the source's tuser, and the rules of the handshake are checked.
`timescale 1ns / 1ps
`default_nettype none

module harness #(
    parameter DECODE = 0
);
    reg         clk = 1'b0, rst = 1'b1;
    reg  [7:0]  s_tdata = 8'd0;
    reg  [47:0] s_tuser = 48'd0;
    reg         s_tvalid = 1'b0, s_tlast = 1'b0, m_tready = 1'b0;
    wire [7:0]  m_tdata;
    wire [3:0]  m_tuser;
    wire        s_tready, m_tvalid, m_tlast;
    always #5 clk = !clk;

    // A core may use nothing of an idle beat.
    wire [56:0] in = s_tvalid ? {s_tuser, s_tlast, s_tdata} : 57'bx;

`define PORTS ( \
        .clk(clk), .rst(rst), .mode_n(in[56:41]), .mode_max_level(in[40:25]), .mode_bits(in[24:9]), \
        .s_axis_tdata(in[7:0]), .s_axis_tvalid(s_tvalid), .s_axis_tready(s_tready), .s_axis_tlast(in[8]), \
        .m_axis_tdata(m_tdata), .m_axis_tvalid(m_tvalid), .m_axis_tready(m_tready), .m_axis_tlast(m_tlast), \
        .m_axis_tuser(m_tuser))
    generate
        if (DECODE) adess_decoder core `PORTS;
        else adess_encoder core `PORTS;
    endgenerate

    wire [13:0] out = {m_tvalid, m_tlast, m_tuser, m_tdata};
    reg  [13:0] last_out;
    reg         was_reset = 1'b0, was_stalled = 1'b0;
    always @(posedge clk) begin
        if (^{s_tready, out} === 1'bx) $fatal(1, "an output is unknown");
        if (was_reset && m_tvalid) $fatal(1, "tvalid is high after a reset");
        if (was_stalled && out !== last_out) $fatal(1, "a stalled beat changed");
        {was_reset, was_stalled, last_out} <= {rst, m_tvalid && !m_tready && !rst, out};
    end
endmodule

module both;
    harness #(0) encoder ();
    harness #(1) decoder ();
endmodule

`default_nettype wire
