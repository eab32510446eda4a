// Finds the top level and the roots of a mode, and whether the table has it. It takes a mode each
// clock, and the beat travels beside it. Without MODES, synthesis folds all this into constants.
//
// With MODES, stage m and budget r are at position m * (TOP + 1) + r of the ROM, up to stage N.
`timescale 1ns / 1ps
`default_nettype none

module adess_mode #(
    parameter N = 1, MAX_LEVEL = 0, SCALE = 1, TOP = 0, OPTIMUM = 0, MODES = 0, MANTISSA = 1, MOST_BITS = 1,
    parameter LEVEL = 1, POSITION = 2, PAGE = 1, COUNT = 6, BEAT = 1,
    parameter TOPS_FILE = ""
) (
    input  wire                clk, rst,
    input  wire                in_valid,
    input  wire [BEAT-1:0]     in_beat,
    input  wire                own,
    input  wire [15:0]         in_n, max_level, in_bits,
    output wire [POSITION-1:0] root_position,
    input  wire [COUNT-1:0]    in_below, in_on_top,
    output wire                valid,
    output wire [BEAT-1:0]     beat,
    output wire [15:0]         n, bits,
    output reg                 lacking,
    output wire [LEVEL-1:0]    top,
    output reg  [COUNT-1:0]    below, on_top,
    output reg                 both,  // the indices reach into the top level's part
    output reg  [PAGE-1:0]     page  // that holds every index
);
    localparam SEARCH = MODES && OPTIMUM;
    localparam FOUND  = SEARCH ? 6 : 3;  // the clock of root_position; the roots come 3 later
    localparam CLOCKS = FOUND + 6;

    // max_level / SCALE by multiplying. Rounding 2^32 / SCALE up adds less than 2^-16 to the quotient,
    // which is at least 1 / SCALE short of the next whole number. A scale past 16 bits gives 0, rightly.
    localparam [47:0] RECIPROCAL = 48'hffffffff / (48'd1 * SCALE) + 48'd1;
    localparam [31:0] ROWS = TOP + 1;

    wire [47:0] quotient = {32'd0, max_level} * RECIPROCAL;
    wire [31:0] row = {16'd0, in_n} * ROWS;
    wire        unused = &{quotient[31:0], row[31:POSITION]};

    reg [31:0]         scaled_1;
    reg [POSITION-1:0] row_1, row_2, position_3;
    reg [LEVEL-1:0]    limit_2, limit_3;
    reg                own_1, outside_1;
    always @(posedge clk) begin
        {own_1, row_1, scaled_1} <= {own, row[POSITION-1:0], 16'd0, quotient[47:32]};
        outside_1 <= !own && (in_n == 0 || {16'd0, in_n} > N || {16'd0, max_level} > MAX_LEVEL);
        {row_2, limit_2} <= {row_1, own_1 || scaled_1 > TOP ? TOP[LEVEL-1:0] : scaled_1[LEVEL-1:0]};
        {position_3, limit_3} <= {row_2 + {{POSITION-LEVEL{1'b0}}, limit_2}, limit_2};
    end

    // The optimum order needs the highest level that n symbols reach within the limit. A ROM has the
    // gap down to it, and the most bits that the two parts carry together.
    wire [LEVEL-1:0] found_top;
    wire             found_short;
    generate if (SEARCH) begin : search
        localparam DEPTH = (N + 1) * (TOP + 1), ADDRESS = $clog2(DEPTH);
        wire [MOST_BITS-1:0]       most;
        wire [LEVEL-1:0]           gap, limit_5;
        wire [MOST_BITS+LEVEL-1:0] unused_word;
        wire [POSITION-1:0]        position_5;
        wire [15:0]                bits_5;
        reg  [POSITION+LEVEL:0]    found;
        adess_rom #(.WIDTH(MOST_BITS + LEVEL), .DEPTH(DEPTH), .FILE(TOPS_FILE))
            tops (clk, position_3[ADDRESS-1:0], {ADDRESS{1'b0}}, {most, gap}, unused_word);
        adess_delay #(POSITION + LEVEL, 2)
            limit_line (clk, 1'b0, {position_3, limit_3}, {position_5, limit_5});
        adess_delay #(16, 5) bits_line (clk, 1'b0, in_bits, bits_5);
        always @(posedge clk) found <= {
            position_5 - {{POSITION-LEVEL{1'b0}}, gap}, limit_5 - gap, bits_5 > {{16-MOST_BITS{1'b0}}, most}
        };
        assign {root_position, found_top, found_short} = found;
    end else begin : direct
        assign {root_position, found_top, found_short} = {position_3, limit_3, 1'b0};
    end endgenerate

    wire [15:0]      root_bits;
    wire [COUNT-1:0] late_below, late_on_top;
    wire             enough, outside, too_few;
    adess_delay #(16, FOUND + 3) early_bits_line (clk, 1'b0, in_bits, root_bits);
    adess_reaches #(MANTISSA, COUNT - MANTISSA)
        carries (clk, in_below[MANTISSA-1:0], in_below[COUNT-1:MANTISSA], root_bits, enough);
    adess_delay #(2 * COUNT, 2) root_line (clk, 1'b0, {in_below, in_on_top}, {late_below, late_on_top});
    adess_delay #(1, CLOCKS - 2) outside_line (clk, 1'b0, outside_1, outside);
    adess_delay #(1, 5) short_line (clk, 1'b0, found_short, too_few);

    wire [PAGE-1:0] below_page = late_below[COUNT-1 -: PAGE], top_page = late_on_top[COUNT-1 -: PAGE];
    always @(posedge clk) begin
        {below, on_top} <= {late_below, late_on_top};
        lacking <= MODES && (outside || (OPTIMUM ? too_few : !enough));
        both    <= OPTIMUM && !enough;
        page   <= OPTIMUM && !enough && top_page > below_page ? top_page : below_page;
    end

    adess_delay #(1, CLOCKS) valid_line (clk, rst, in_valid, valid);
    adess_delay #(BEAT + 16, CLOCKS) beat_line (clk, 1'b0, {in_beat, in_n}, {beat, n});
    adess_delay #(16, 3) late_bits_line (clk, 1'b0, root_bits, bits);
    adess_delay #(LEVEL, 6) top_line (clk, 1'b0, found_top, top);
endmodule

`default_nettype wire
