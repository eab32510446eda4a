// `COPIES of `CORE on one clock, for fpga.py. Each has its own stream pins, so that none can be merged
// with another. A register at every pin stands for the user's logic: paths through the ports are timed.
`default_nettype none

module copies (
    input  wire                  clk, rst,
    input  wire [47:0]           mode,
    input  wire [11*`COPIES-1:0] inputs,
    output reg  [15*`COPIES-1:0] outputs
);
    reg                   held_rst;
    reg  [47:0]           held_mode;
    reg  [11*`COPIES-1:0] in;
    wire [15*`COPIES-1:0] out;
    always @(posedge clk) {held_rst, held_mode, in, outputs} <= {rst, mode, inputs, out};

    genvar i;
    generate for (i = 0; i < `COPIES; i = i + 1) begin : cores
        `CORE core (
            .clk(clk), .rst(held_rst),
            .mode_n(held_mode[47:32]), .mode_max_level(held_mode[31:16]), .mode_bits(held_mode[15:0]),
            .s_axis_tdata(in[11*i +: 8]), .s_axis_tvalid(in[11*i+8]), .s_axis_tlast(in[11*i+9]),
            .m_axis_tready(in[11*i+10]), .m_axis_tdata(out[15*i +: 8]), .m_axis_tuser(out[15*i+8 +: 4]),
            .m_axis_tvalid(out[15*i+12]), .m_axis_tlast(out[15*i+13]), .s_axis_tready(out[15*i+14])
        );
    end endgenerate
endmodule

`default_nettype wire
