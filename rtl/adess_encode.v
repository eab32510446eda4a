// Bytes to symbols. A step needs the edge that the step before it chose, and takes eight clocks, so
// eight blocks take turns. A name that ends in a number is a value at that clock of its pipeline.
`timescale 1ns / 1ps
`default_nettype none

module adess_encode #(
    parameter OPTIMUM = 0, EDGES = 1, MANTISSA = 1, WORD = 16,
    parameter SLOT = 2, STAGE = 1, EDGE = 1, LEVEL = 1, FRAME = 1, COUNT = 6, WINDOW = 33,
    parameter [32*EDGES-1:0] WEIGHTS = 0, SYMBOLS = 0
) (
    input  wire                   clk, rst,
    // A beat, from adess_mode
    input  wire                   valid, first, last,
    input  wire [7:0]             data,
    input  wire [SLOT-1:0]        slot,
    input  wire [15:0]            left, bits,
    input  wire [2:0]             verdict,
    input  wire [STAGE-1:0]       first_stage,
    input  wire [LEVEL-1:0]       top,
    input  wire [COUNT-1:0]       below,
    input  wire [FRAME-1:0]       frame,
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
    localparam PLACE = $clog2(WORD), HIGH = WINDOW - WORD, NODE = 1 + LEVEL + FRAME;

    // What a slot holds: how its walk starts, the index below the first window, and the edges taken.
    reg [STAGE+2:0]       walks   [0:2**SLOT-1];
    reg [NODE+WINDOW-1:0] roots   [0:2**SLOT-1];
    reg [15:0]            lengths [0:2**SLOT-1];
    (* no_rw_check *) reg [WORD-1:0] words [0:2**(SLOT+FRAME)-1];
    (* no_rw_check *) reg [EDGE-1:0] path  [0:2**(SLOT+STAGE)-1];

    // ---- Loading: drop the padding, and share the bytes out between the first window and `words`.

    reg  [7:0]  previous, byte_1;
    reg         first_1, high_1, low_1, high_2;
    reg  [2:0]  valid_at;
    wire [2:0]  padding = -bits[2:0];
    wire [15:0] pair    = {first ? 8'd0 : previous, data};
    wire [15:0] number  = left >> PLACE - 3;  // of the word that the byte is in
    wire [15:0] window_number = {{16-FRAME{1'b0}}, frame};

    reg  [HIGH-1:0]   high;
    reg  [WORD-1:0]   low, word;
    reg  [WINDOW-1:0] index_3;
    reg  [WINDOW:0]   rest_3;  // signed
    reg  [SLOT-1:0]   loaded;
    wire [WINDOW-1:0] below_1, below_2;
    wire [SLOT-1:0]   slot_2;
    wire [FRAME-1:0]  number_2, frame_3;
    wire [STAGE+2:0]  walk_3;
    wire [LEVEL-1:0]  top_3;
    wire [15:0]       bits_3;
    wire              last_3;
    wire              on_top = OPTIMUM && !rest_3[WINDOW];

    adess_align #(.MANTISSA(MANTISSA), .WORD(WORD), .FRAME(FRAME), .COUNT(COUNT), .WINDOW(WINDOW))
        align (clk, below, frame, below_1);
    adess_delay #(WINDOW, 1) below_line (clk, 1'b0, below_1, below_2);
    adess_delay #(SLOT + FRAME, 2) word_line (clk, 1'b0, {slot, number[FRAME-1:0]}, {slot_2, number_2});
    adess_delay #(20 + STAGE + LEVEL + FRAME, 3) block_line (
        clk, 1'b0, {last, verdict, first_stage, top, frame, bits}, {last_3, walk_3, top_3, frame_3, bits_3}
    );

    always @(posedge clk) begin
        if (valid) previous <= data;
        {first_1, byte_1} <= {first, bits == 0 ? 8'd0 : pair[{1'b0, padding} +: 8]};
        {high_1, low_1}   <= {number >= window_number, number + 1'b1 == window_number};

        if (valid_at[0]) begin
            word <= {first_1 ? {WORD-8{1'b0}} : word[WORD-9:0], byte_1};
            if (first_1) {high, low} <= 0;
            if (high_1) high <= {first_1 ? {HIGH-8{1'b0}} : high[HIGH-9:0], byte_1};
            if (low_1) low <= {first_1 ? {WORD-8{1'b0}} : low[WORD-9:0], byte_1};
        end
        high_2 <= high_1;

        if (valid_at[1] && !high_2) words[{slot_2, number_2}] <= word;
        index_3 <= {high, low};
        rest_3  <= {1'b0, high, low} - {1'b0, below_2};

        if (valid_at[2] && last_3) begin
            walks[loaded]   <= walk_3;
            lengths[loaded] <= bits_3;
            roots[loaded]   <= {on_top, top_3, frame_3, on_top ? rest_3[WINDOW-1:0] : index_3};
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
        {slot_0, verdict_0, stage} <= goes_on ? {slot_7, verdict_7, stage_7 - 1'b1} : {started, walks[started]};
        if (!goes_on && waiting) started <= started + 1'b1;
        {fresh_1, slot_1} <= {fresh_0, slot_0};
        {slot_7, verdict_7, stage_7} <= {slot_6, verdict_6, stage_6};
        if (rst) {busy_0, started} <= 0;
    end

    // ---- A step: take the last edge that starts at or before the index. Its clock 10 is the next one's 2.

    reg  [FRAME-1:0]        frame_2;
    reg  [WINDOW-1:0]       index_2;
    wire [FRAME-1:0]        frame_6, frame_9;
    wire [WINDOW-1:0]       index_8;
    wire [LEVEL-1:0]        budget_8;
    wire                    exact_9;
    wire [EDGES*WINDOW-1:0] starts_8;

    adess_delay #(FRAME, 4) frame_line (clk, 1'b0, frame_2, frame_6);
    adess_delay #(FRAME, 3) late_frame_line (clk, 1'b0, frame_6, frame_9);
    adess_delay #(WINDOW + LEVEL, 6) index_line (clk, 1'b0, {index_2, budget}, {index_8, budget_8});
    adess_delay #(1, 7) exact_line (clk, 1'b0, exact, exact_9);
    adess_starts #(.EDGES(EDGES), .MANTISSA(MANTISSA), .WORD(WORD), .FRAME(FRAME), .COUNT(COUNT), .WINDOW(WINDOW))
        sums (clk, counts, frame_6, starts_8);

    // The word below the window, for a child in the lower frame. Past either end of the index it is 0.
    reg  [15:0]     number_7;
    reg  [15:0]     bits_7;
    reg             exists_8;
    reg  [WORD-1:0] word_8, word_9;
    always @(posedge clk) begin
        {number_7, bits_7} <= {{{16-FRAME{1'b0}}, frame_6} - 16'd2, lengths[slot_6]};
        exists_8 <= number_7 << PLACE < bits_7;
        word_8   <= words[{slot_7, number_7[FRAME-1:0]}];
        word_9   <= exists_8 ? word_8 : 0;
    end

    // Each edge works out its child, and passes it on if the index is not before its start.
    localparam CHILD = EDGE + 1 + LEVEL + WINDOW;
    genvar k;
    generate for (k = 0; k < EDGES; k = k + 1) begin : edges
        localparam [EDGE-1:0] NUMBER = k;
        reg  [2:0]       lower;
        reg  [WINDOW:0]  rest_9;  // signed
        reg  [LEVEL-1:0] budget_9;
        wire [CHILD-1:0] child = {NUMBER, lower[2], budget_9, rest_9[WINDOW-1:0]};
        wire [CHILD-1:0] chosen;
        always @(posedge clk) begin
            lower    <= {lower[1:0], counts[(k+1)*COUNT-1 -: FRAME] != frame_6};
            rest_9   <= {1'b0, index_8} - {1'b0, starts_8[k*WINDOW +: WINDOW]};
            budget_9 <= budget_8 - WEIGHTS[32*k +: LEVEL];
        end
        if (k == 0) begin : lightest
            wire unused = rest_9[WINDOW];
            assign chosen = child;
        end else begin : heavier
            assign chosen = rest_9[WINDOW] ? edges[k-1].chosen : child;
        end
    end endgenerate

    wire [EDGE-1:0]   edge_9;
    wire              down;
    wire [LEVEL-1:0]  next_budget;
    wire [WINDOW-1:0] rest;
    reg  [EDGE-1:0]   edge_10, read_edge;
    wire              unused = &read_left[15:STAGE];
    assign {edge_9, down, next_budget, rest} = edges[EDGES-1].chosen;
    assign done = busy_10 && stage_10 == 0;

    always @(posedge clk) begin
        if (fresh_1) {exact, budget, frame_2, index_2} <= roots[slot_1];
        else if (down) {exact, budget, frame_2, index_2} <= {exact_9, next_budget, frame_9 - 1'b1, rest[HIGH-1:0], word_9};
        else {exact, budget, frame_2, index_2} <= {exact_9, next_budget, frame_9, rest};

        edge_10 <= edge_9;
        if (busy_10) path[{done_slot, stage_10}] <= edge_10;

        read_edge <= path[{read_slot, read_left[STAGE-1:0]}];
        read_data <= SYMBOLS[32*read_edge +: 8];
    end
endmodule

`default_nettype wire
