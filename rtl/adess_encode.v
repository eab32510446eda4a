// Bytes to symbols. A step needs the edge that the step before it chose, and takes eight clocks, so
// eight blocks take turns. A name that ends in a number is a value at that clock of its pipeline.
`timescale 1ns / 1ps
`default_nettype none

module adess_encode #(
    parameter OPTIMUM = 0, EDGES = 1, MANTISSA = 1, SHIFTS = 0, LIMB = 16,
    parameter SLOT = 2, STAGE = 1, EDGE = 1, LEVEL = 1, PAGE = 1, COUNT = 6, SLICE = 33,
    parameter [32*EDGES-1:0] WEIGHTS = 0, SYMBOLS = 0
) (
    input  wire                   clk, rst,
    // A beat, from adess_mode
    input  wire             valid, first, last,
    input  wire [7:0]       data,
    input  wire [SLOT-1:0]  slot,
    input  wire [15:0]      left, bits,
    input  wire [2:0]       verdict,
    input  wire [STAGE-1:0] first_stage,
    input  wire [LEVEL-1:0] top,
    input  wire [COUNT-1:0] below,
    input  wire [PAGE-1:0]  page,
    // adess_counts
    output reg  [STAGE-1:0]       stage,
    output reg  [LEVEL-1:0]       budget,
    output reg                    exact,
    input  wire [EDGES*COUNT-1:0] counts,
    // adess_egress
    output wire                   done,
    output wire [SLOT-1:0]        done_slot,
    output wire [2:0]             done_verdict,
    input  wire [SLOT-1:0]        read_slot,
    input  wire [15:0]            read_left,
    output reg  [7:0]             read_data
);
    localparam PLACE = $clog2(LIMB), HIGH = SLICE - LIMB, NODE = 1 + LEVEL + PAGE;

    // What a slot holds: how its walk starts, the index below the first slice, and the edges taken.
    reg [STAGE+2:0]      walks   [0:2**SLOT-1];
    reg [NODE+SLICE-1:0] roots   [0:2**SLOT-1];
    reg [15:0]           lengths [0:2**SLOT-1];
    (* no_rw_check *) reg [LIMB-1:0] limbs [0:2**(SLOT+PAGE)-1];
    (* no_rw_check *) reg [EDGE-1:0] path  [0:2**(SLOT+STAGE)-1];

    // ---- Loading: drop the padding, and share the bytes out between the first slice and `limbs`.

    reg  [7:0]  previous, byte_1;
    reg         first_1, high_1, low_1, high_2;
    reg  [2:0]  valid_at;
    wire [2:0]  padding = -bits[2:0];
    wire [15:0] pair    = {first ? 8'd0 : previous, data};
    wire [15:0] number  = left >> PLACE - 3;  // of the limb that the byte is in
    wire [15:0] page_number = {{16-PAGE{1'b0}}, page};

    // The first slice is {high, low}. An index that is not less than `below` is in the top level's part.
    reg  [HIGH-1:0]  high;
    reg  [LIMB-1:0]  low, limb;
    reg  [SLICE-1:0] index_3;
    reg  [SLICE:0]   rest_3;  // signed
    reg  [SLOT-1:0]  loaded;
    wire [SLICE-1:0] below_1, below_2;
    wire [SLOT-1:0]  slot_2;
    wire [PAGE-1:0]  number_2, page_3;
    wire [STAGE+2:0] walk_3;
    wire [LEVEL-1:0] top_3;
    wire [15:0]      bits_3;
    wire             last_3;
    wire             on_top = OPTIMUM && !rest_3[SLICE];

    adess_align #(.MANTISSA(MANTISSA), .LIMB(LIMB), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE))
        align (clk, below, page, below_1);
    adess_delay #(SLICE, 1) below_line (clk, 1'b0, below_1, below_2);
    adess_delay #(SLOT + PAGE, 2) limb_line (clk, 1'b0, {slot, number[PAGE-1:0]}, {slot_2, number_2});
    adess_delay #(1 + 3 + 16 + STAGE + LEVEL + PAGE, 3) block_line (
        clk, 1'b0, {last, verdict, first_stage, top, page, bits}, {last_3, walk_3, top_3, page_3, bits_3}
    );

    always @(posedge clk) begin
        if (valid) previous <= data;
        first_1 <= first;
        byte_1  <= bits == 0 ? 8'd0 : pair[{1'b0, padding} +: 8];
        high_1  <= number >= page_number;
        low_1   <= number + 1'b1 == page_number;

        if (valid_at[0]) begin
            limb <= {first_1 ? {LIMB-8{1'b0}} : limb[LIMB-9:0], byte_1};
            if (first_1) {high, low} <= 0;
            if (high_1) high <= {first_1 ? {HIGH-8{1'b0}} : high[HIGH-9:0], byte_1};
            if (low_1) low <= {first_1 ? {LIMB-8{1'b0}} : low[LIMB-9:0], byte_1};
        end
        high_2 <= high_1;

        if (valid_at[1] && !high_2) limbs[{slot_2, number_2}] <= limb;
        index_3 <= {high, low};
        rest_3  <= {1'b0, high, low} - {1'b0, below_2};

        if (valid_at[2] && last_3) begin
            walks[loaded]   <= walk_3;
            lengths[loaded] <= bits_3;
            roots[loaded]   <= {on_top, top_3, page_3, on_top ? rest_3[SLICE-1:0] : index_3};
            loaded          <= loaded + 1'b1;
        end

        valid_at <= {valid_at[1:0], valid};
        if (rst) {valid_at, loaded} <= 0;
    end

    // ---- Turns: a block keeps its turn until its last symbol, and the next block takes it at once.

    reg              busy_0, fresh_0, fresh_1;
    reg  [SLOT-1:0]  started, slot_0, slot_1;
    reg  [2:0]       verdict_0;
    wire             busy_7, busy_10;
    wire [SLOT-1:0]  slot_6;
    wire [STAGE-1:0] stage_6, stage_10;
    wire [2:0]       verdict_6;
    reg  [SLOT-1:0]  slot_7;
    reg  [STAGE-1:0] stage_7;
    reg  [2:0]       verdict_7;
    wire             goes_on = busy_7 && stage_7 != 0, waiting = started != loaded;

    adess_delay #(1, 7) busy_line (clk, rst, busy_0, busy_7);
    adess_delay #(1, 3) late_busy_line (clk, rst, busy_7, busy_10);
    adess_delay #(SLOT + 3 + STAGE, 6)
        turn_line (clk, 1'b0, {slot_0, verdict_0, stage}, {slot_6, verdict_6, stage_6});
    adess_delay #(SLOT + 3 + STAGE, 3)
        late_turn_line (clk, 1'b0, {slot_7, verdict_7, stage_7}, {done_slot, done_verdict, stage_10});

    always @(posedge clk) begin
        {busy_0, fresh_0} <= {goes_on || waiting, !goes_on};
        if (goes_on) {slot_0, verdict_0, stage} <= {slot_7, verdict_7, stage_7 - 1'b1};
        else {slot_0, verdict_0, stage} <= {started, walks[started]};
        if (!goes_on && waiting) started <= started + 1'b1;
        {fresh_1, slot_1} <= {fresh_0, slot_0};
        {slot_7, verdict_7, stage_7} <= {slot_6, verdict_6, stage_6};
        if (rst) {busy_0, started} <= 0;
    end

    // ---- A step: take the last edge that starts at or before the index. Its clock 10 is the next one's 2.

    reg  [PAGE-1:0]        page_2;
    reg  [SLICE-1:0]       index_2;
    wire [PAGE-1:0]        page_6, page_9;
    wire [SLICE-1:0]       index_8;
    wire [LEVEL-1:0]       budget_8;
    wire                   exact_9;
    wire [EDGES*SLICE-1:0] starts_8;

    adess_delay #(PAGE, 4) page_line (clk, 1'b0, page_2, page_6);
    adess_delay #(PAGE, 3) late_page_line (clk, 1'b0, page_6, page_9);
    adess_delay #(SLICE + LEVEL, 6) index_line (clk, 1'b0, {index_2, budget}, {index_8, budget_8});
    adess_delay #(1, 7) exact_line (clk, 1'b0, exact, exact_9);
    adess_starts #(.EDGES(EDGES), .MANTISSA(MANTISSA), .LIMB(LIMB), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE))
        sums (clk, counts, page_6, starts_8);

    // The limb below the slice, for a child in the lower page. Past either end of the index it is 0.
    reg  [15:0]     number_7;
    reg  [15:0]     bits_7;
    reg             exists_8;
    reg  [LIMB-1:0] limb_8, limb_9;
    always @(posedge clk) begin
        {number_7, bits_7} <= {{{16-PAGE{1'b0}}, page_6} - 16'd2, lengths[slot_6]};
        exists_8 <= number_7 << PLACE < bits_7;
        limb_8   <= limbs[{slot_7, number_7[PAGE-1:0]}];
        limb_9   <= exists_8 ? limb_8 : 0;
    end

    // A child is {edge, whether it is a page down, budget, index}.
    // Each edge works out its child, and passes it on if the index is not before its start.
    localparam CHILD = EDGE + 1 + LEVEL + SLICE;
    genvar k;
    generate for (k = 0; k < EDGES; k = k + 1) begin : edges
        localparam [EDGE-1:0] NUMBER = k;
        reg  [2:0]       lower;
        reg  [SLICE:0]   rest_9;  // signed
        reg  [LEVEL-1:0] budget_9;
        wire [CHILD-1:0] child = {NUMBER, lower[2], budget_9, rest_9[SLICE-1:0]};
        wire [CHILD-1:0] chosen;
        always @(posedge clk) begin
            lower    <= {lower[1:0], counts[(k+1)*COUNT-1 -: PAGE] != page_6};
            rest_9   <= {1'b0, index_8} - {1'b0, starts_8[k*SLICE +: SLICE]};
            budget_9 <= budget_8 - WEIGHTS[32*k +: LEVEL];
        end
        if (k == 0) begin : lightest
            wire unused = rest_9[SLICE];
            assign chosen = child;
        end else begin : heavier
            assign chosen = rest_9[SLICE] ? edges[k-1].chosen : child;
        end
    end endgenerate

    wire [EDGE-1:0]  edge_9;
    wire             down;
    wire [LEVEL-1:0] next_budget;
    wire [SLICE-1:0] rest;
    reg  [EDGE-1:0]  edge_10, read_edge;
    wire             unused = &read_left[15:STAGE];
    assign {edge_9, down, next_budget, rest} = edges[EDGES-1].chosen;
    assign done = busy_10 && stage_10 == 0;

    always @(posedge clk) begin
        exact   <= exact_9;
        budget  <= next_budget;
        page_2  <= down ? page_9 - 1'b1 : page_9;
        index_2 <= down ? {rest[HIGH-1:0], limb_9} : rest;
        if (fresh_1) {exact, budget, page_2, index_2} <= roots[slot_1];
        if (!SHIFTS) page_2 <= 0;  // as it is anyway; this lets synthesis drop the pages

        edge_10 <= edge_9;
        if (busy_10) path[{done_slot, stage_10}] <= edge_10;

        read_edge <= path[{read_slot, read_left[STAGE-1:0]}];
        read_data <= SYMBOLS[32*read_edge +: 8];
    end
endmodule

`default_nettype wire
