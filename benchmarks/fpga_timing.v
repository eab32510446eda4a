// Times `CORE for fpga.py, with packets of `BEATS zeros in the mode `N, `LEVEL, `BITS. A core's timing
// does not depend on its data. Prints the clocks from a lone block's first beat in to its last beat
// out; then a number of blocks of a steady stream, and the clocks that they took.
`timescale 1ns / 1ps
`default_nettype none

module timing;
    localparam SETTLE = 32, BLOCKS = 32;  // twice round the largest ring of slots, each
    localparam [15:0] N = `N, LEVEL = `LEVEL, BITS = `BITS;

    reg clk = 1'b0, rst = 1'b1;
    initial forever #5 clk = !clk;

    integer clock = 0, beats = 0, blocks = 0, start = 0, latency = 0;
    wire    in_valid = !rst && (beats < `BEATS || blocks > 0);
    wire    in_ready, out_valid, out_last;
    `CORE core (
        .clk(clk), .rst(rst), .mode_n(N), .mode_max_level(LEVEL), .mode_bits(BITS),
        .s_axis_tdata(8'd0), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
        .s_axis_tlast((beats + 1) % `BEATS == 0), .m_axis_tdata(), .m_axis_tvalid(out_valid),
        .m_axis_tready(1'b1), .m_axis_tlast(out_last), .m_axis_tuser()
    );

    always @(posedge clk) begin
        rst   <= 1'b0;
        clock <= clock + 1;
        if (in_valid && in_ready) beats <= beats + 1;
        if (beats == 0) start <= clock;
        if (out_valid && out_last) begin
            blocks <= blocks + 1;
            if (blocks == 0) latency <= clock - start;
            if (blocks == SETTLE) start <= clock;
            if (blocks == SETTLE + BLOCKS) begin
                $display("%0d %0d %0d", latency, BLOCKS, clock - start);
                $finish;
            end
        end
    end
endmodule

`default_nettype wire
