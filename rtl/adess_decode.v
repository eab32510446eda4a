// Symbols to bytes. The symbols give every node of the walk, so no step waits for a count: one block
// is walked at a time, from its last symbol to its first, and its index grows from the low end.
// A name that ends in a number is a value at that clock of its pipeline.
`timescale 1ns / 1ps
`default_nettype none

module adess_decode #(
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
    input  wire [COUNT-1:0] below, on_top,
    input  wire             both,
    input  wire [PAGE-1:0]  page,
    // adess_counts
    output reg  [STAGE-1:0]       stage,
    output reg  [LEVEL-1:0]       budget,
    output reg                    exact,
    input  wire [EDGES*COUNT-1:0] counts,
    // adess_egress
    output reg                    done,
    output reg  [SLOT-1:0]        done_slot,
    output wire [2:0]             done_verdict,
    input  wire [SLOT-1:0]        read_slot,
    input  wire [15:0]            read_left,
    output reg  [7:0]             read_data
);
    localparam [2:0] SYMBOL = 1, HEAVY = 2, ROUNDING = 3, INDEX = 4;
    localparam PLACE = $clog2(LIMB), HEAD = SLICE + 8, END = 3 + 1 + 16 + PAGE + 2 * COUNT;

    // What a slot holds: the edges taken, how its walk starts and ends, and the index with its
    // padding: the last slice in `heads`, and all below that in `limbs`.
    (* no_rw_check *) reg [EDGE-1:0] path  [0:2**(SLOT+STAGE)-1];
    (* no_rw_check *) reg [LIMB-1:0] limbs [0:2**(SLOT+PAGE)-1];
    reg [STAGE-1:0]     walks  [0:2**SLOT-1];
    reg [LEVEL-1:0]     spares [0:2**SLOT-1];
    reg [END-1:0]       ends   [0:2**SLOT-1];
    reg [PAGE+HEAD-1:0] heads  [0:2**SLOT-1];

    // ---- Loading: find each symbol's edge, and what is left of the budget.

    // {whether it is sent, its weight, its edge}
    function [LEVEL+EDGE:0] look_up(input [7:0] symbol);
        integer i;
        begin
            look_up = 0;
            for (i = 0; i < EDGES; i = i + 1)
                if (symbol == SYMBOLS[32*i +: 8]) look_up = {1'b1, WEIGHTS[32*i +: LEVEL], i[EDGE-1:0]};
        end
    endfunction

    reg                   valid_1, valid_2, first_1, known_1, unknown, heavy;
    reg  [LEVEL-1:0]      weight_1, top_1;
    reg  [EDGE-1:0]       symbol_edge;
    reg  [SLOT+STAGE-1:0] address_1;
    reg  [LEVEL:0]        spare;  // signed
    reg  [SLOT-1:0]       loaded;
    wire                  last_2, both_2;
    wire [2:0]            verdict_2;
    wire [STAGE-1:0]      first_stage_2;
    wire [15:0]           bits_2;
    wire [PAGE-1:0]       page_2;
    wire [COUNT-1:0]      below_2, on_top_2;
    adess_delay #(2 + 3 + 16 + STAGE + PAGE + 2 * COUNT, 2) block_line (
        clk, 1'b0, {last, both, verdict, first_stage, bits, page, below, on_top},
        {last_2, both_2, verdict_2, first_stage_2, bits_2, page_2, below_2, on_top_2}
    );

    // The top level's indices follow all others. If those already fill the bits, only the verdict is
    // open, and the walk ends in its root's own page.
    wire             in_top    = OPTIMUM && spare == 0;
    wire             beyond    = in_top && !both_2;
    wire [COUNT-1:0] root      = in_top ? on_top_2 : below_2;
    wire [COUNT-1:0] offset    = in_top ? below_2 : {COUNT{1'b0}};  // the part's first index
    wire [PAGE-1:0]  root_page = in_top && both_2 ? page_2 : root[COUNT-1 -: PAGE];
    wire [2:0]       found     =
        verdict_2 != 0 ? verdict_2 : unknown ? SYMBOL : heavy || spare[LEVEL] ? HEAVY : 3'd0;

    always @(posedge clk) begin
        {known_1, weight_1, symbol_edge} <= look_up(data);
        {first_1, top_1, address_1} <= {first, top, slot, left[STAGE-1:0]};

        if (valid_1) begin
            path[address_1] <= symbol_edge;
            spare   <= (first_1 ? {1'b0, top_1} : spare) - {1'b0, weight_1};
            heavy   <= !first_1 && (heavy || spare[LEVEL]);
            unknown <= !first_1 && unknown || !known_1;
        end

        if (valid_2 && last_2) begin
            walks[loaded]  <= first_stage_2;
            spares[loaded] <= spare[LEVEL-1:0];
            ends[loaded]   <= {found, beyond, bits_2, root_page, root, offset};
            loaded <= loaded + 1'b1;
        end

        {valid_1, valid_2} <= {valid, valid_1};
        if (rst) {valid_1, valid_2, loaded} <= 0;
    end

    // ---- The nodes of the walk. The steps of a block are on consecutive clocks.

    reg              busy_0, opens_0, opens_1, opens_2;
    reg  [SLOT-1:0]  started, slot_0, slot_1;
    reg  [STAGE-1:0] stage_0, to_go;
    reg  [EDGE-1:0]  edge_1, edge_2;
    reg  [LEVEL-1:0] spare_2;
    wire             goes_on = busy_0 && to_go != 0, waiting = started != loaded;

    always @(posedge clk) begin
        {busy_0, opens_0} <= {goes_on || waiting, !goes_on};
        if (goes_on) {stage_0, to_go} <= {stage_0 + 1'b1, to_go - 1'b1};
        else {slot_0, stage_0, to_go} <= {started, {STAGE{1'b0}}, walks[started]};
        if (!goes_on && waiting) started <= started + 1'b1;

        edge_1 <= path[{slot_0, stage_0}];
        {opens_1, slot_1, stage} <= {opens_0, slot_0, stage_0};
        {opens_2, edge_2, spare_2} <= {opens_1, edge_1, spares[slot_1]};
        budget <= (opens_2 ? spare_2 : budget) + WEIGHTS[32*edge_2 +: LEVEL];
        exact  <= OPTIMUM && spare_2 == 0;
        if (rst) {busy_0, started} <= 0;
    end

    // ---- A step: add the start of the edge, and hold the sum against the node's own count. That is
    // the child taken by the next step, which is one clock behind; or else the root.

    wire                   closes_8, opens_12, closes_12, empty_13, beyond_8;
    wire [SLOT-1:0]        slot_7;
    wire [EDGE-1:0]        edge_7, edge_11;
    wire [2:0]             verdict_8;
    wire [15:0]            bits_8, bits_13;
    wire [PAGE-1:0]        root_page_8, page_12;
    wire [COUNT-1:0]       root_8, offset_8;
    wire [EDGES*COUNT-1:0] counts_9;
    wire [EDGES*SLICE-1:0] starts_11;
    wire [SLICE-1:0]       node_10, node_13, offset_10, offset_13;
    wire [COUNT-1:0]       children [0:EDGES-1];
    wire [SLICE-1:0]       starts   [0:EDGES-1];
    wire [COUNT-1:0]       child_7 = children[edge_7];
    reg  [END-1:0]         end_8;
    reg  [COUNT-1:0]       node_9, offset_9;
    reg  [PAGE-1:0]        page_9, page_13, page_14;
    reg  [SLICE-1:0]       start_12, index_13, index_14;
    reg                    up_12, up_13, up_14, opens_13, closes_13, opens_14, dropped_14;
    reg  [2:0]             padding_14;
    wire [PAGE-1:0]        page_11;
    assign {verdict_8, beyond_8, bits_8, root_page_8, root_8, offset_8} = end_8;

    genvar k;
    generate for (k = 0; k < EDGES; k = k + 1) begin : edges
        assign children[k] = counts[k*COUNT +: COUNT];
        assign starts[k]   = starts_11[k*SLICE +: SLICE];
    end endgenerate

    adess_delay #(SLOT, 6) slot_line (clk, 1'b0, slot_1, slot_7);
    adess_delay #(1, 8) closes_line (clk, 1'b0, !goes_on, closes_8);
    adess_delay #(1, 4) late_closes_line (clk, 1'b0, closes_8, closes_12);
    adess_delay #(1, 10) opens_line (clk, 1'b0, opens_2, opens_12);
    adess_delay #(EDGE, 5) edge_line (clk, 1'b0, edge_2, edge_7);
    adess_delay #(EDGE, 4) late_edge_line (clk, 1'b0, edge_7, edge_11);
    adess_delay #(1, 6) empty_line (clk, 1'b0, child_7[MANTISSA-1:0] == 0, empty_13);
    adess_delay #(16, 5) bits_line (clk, 1'b0, bits_8, bits_13);
    adess_delay #(EDGES * COUNT, 2) counts_line (clk, 1'b0, counts, counts_9);
    adess_delay #(PAGE, 2) page_line (clk, 1'b0, page_9, page_11);
    adess_delay #(PAGE, 1) late_page_line (clk, 1'b0, page_11, page_12);
    adess_delay #(2 * SLICE, 3) node_line (clk, 1'b0, {node_10, offset_10}, {node_13, offset_13});
    adess_starts #(.EDGES(EDGES), .MANTISSA(MANTISSA), .LIMB(LIMB), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE))
        sums (clk, counts_9, page_9, starts_11);
    adess_align #(.MANTISSA(MANTISSA), .LIMB(LIMB), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE))
        align_node (clk, node_9, page_9, node_10), align_offset (clk, offset_9, page_9, offset_10);

    always @(posedge clk) begin
        end_8 <= ends[slot_7];
        {node_9, page_9} <= closes_8 ? {root_8, root_page_8} : {child_7, child_7[COUNT-1 -: PAGE]};
        offset_9 <= offset_8;
        if (!SHIFTS) page_9 <= 0;  // as it is anyway; this lets synthesis drop the pages

        {start_12, up_12} <= {starts[edge_11], page_11 != page_12};
        index_13 <= (opens_12 ? 0 : up_12 ? index_13 >> LIMB : index_13) + start_12;
        {opens_13, closes_13, up_13, page_13} <= {opens_12, closes_12, up_12, page_12};

        index_14   <= index_13 + (closes_13 ? offset_13 : 0);
        dropped_14 <= empty_13 || index_13 >= node_13;
        {opens_14, up_14, page_14, padding_14} <= {opens_13, up_13, page_13, -bits_13[2:0]};
    end

    // ---- The result. The slice's low limb is final once the page moves up, so each step stores it.
    // The index only grows, so it is too large just if some step's slice is.

    wire            busy_14, closes_14, closing_15, opens_16, dropped_16, too_large_16, beyond_17;
    wire [SLOT-1:0] slot_14;
    wire [2:0]      verdict_17;
    reg  [SLOT-1:0] slot_15, slot_16;
    reg  [15:0]     bits_14;
    reg  [7:0]      low_15, carried_15;  // the top bytes of the last low limb, and of the limb below it
    reg  [PAGE-1:0] page_15;
    reg  [HEAD-1:0] padded_15;
    reg             busy_15, closing_16, dropped, too_large;
    wire [7:0]      carried = opens_14 ? 8'd0 : up_14 ? low_15 : carried_15;
    wire [HEAD+7:0] padded  = {8'd0, index_14, carried} << padding_14;

    adess_delay #(1, 14) busy_line (clk, rst, busy_0, busy_14);
    adess_delay #(1, 1) last_closes_line (clk, 1'b0, closes_13, closes_14);
    adess_delay #(1, 1) closing_line (clk, rst, busy_14 && closes_14, closing_15);
    adess_delay #(SLOT, 7) late_slot_line (clk, 1'b0, slot_7, slot_14);
    adess_delay #(2, 2) dropped_line (clk, 1'b0, {opens_14, dropped_14}, {opens_16, dropped_16});
    adess_delay #(4, 9) verdict_line (clk, 1'b0, {verdict_8, beyond_8}, {verdict_17, beyond_17});
    adess_reaches #(SLICE, PAGE + PLACE)
        fits (clk, index_14, {page_14, {PLACE{1'b0}}}, bits_14, too_large_16);

    always @(posedge clk) begin
        bits_14 <= bits_13 + LIMB[15:0];  // as the slice starts a limb below its page
        {low_15, carried_15} <= {index_14[LIMB-1 -: 8], carried};
        {busy_15, slot_15, page_15, padded_15} <= {busy_14, slot_14, page_14, padded[HEAD+7:8]};

        if (busy_15) limbs[{slot_15, page_15}] <= padded_15[LIMB-1:0];
        if (busy_15) heads[slot_15] <= {page_15, padded_15};
        {closing_16, slot_16} <= {closing_15, slot_15};

        dropped   <= !opens_16 && dropped || dropped_16;
        too_large <= !opens_16 && too_large || too_large_16;
        {done, done_slot} <= {closing_16, slot_16};
        if (rst) {busy_15, closing_16, done} <= 0;
    end

    assign done_verdict =
        verdict_17 != 0 ? verdict_17 : dropped ? ROUNDING : too_large || beyond_17 ? INDEX : 3'd0;

    // ---- Reading a byte. `limbs` and the pages count from the limb below the index's lowest.

    localparam BYTE = $clog2(HEAD) - 3;
    wire [PAGE-1:0] head_page;
    wire [HEAD-1:0] head;
    wire [15:0]     byte_number = read_left + LIMB[18:3];
    wire [16:0]     in_head = {1'b0, byte_number} - {{20-PAGE-PLACE{1'b0}}, head_page, {PLACE-3{1'b0}}};
    reg  [HEAD-1:0] read_head;
    reg  [LIMB-1:0] read_limb;
    reg  [BYTE-1:0] read_byte;
    reg             from_limbs;
    wire            unused = &{left[15:STAGE], padded[7:0], in_head[15:BYTE]};
    assign {head_page, head} = heads[read_slot];

    always @(posedge clk) begin
        read_limb <= limbs[{read_slot, byte_number[PLACE-3 +: PAGE]}];
        {read_head, from_limbs, read_byte} <= {head, in_head[16], in_head[BYTE-1:0]};
        read_data <= from_limbs ? read_limb[8*read_byte[PLACE-4:0] +: 8] : read_head[8*read_byte +: 8];
    end
endmodule

`default_nettype wire
