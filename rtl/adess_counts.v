// The trellis: the counts of all children of a node, for one node a clock.
//
// The ROM holds a run of consecutive budgets for each stage; all other counts are 0. A stage's
// record gives the run's last and first budget, and the position that budget 0 would have.
// Position p is word p / BANKS of bank p % BANKS, so edges whose weights differ modulo BANKS read at
// once. Edges that would meet in a bank read different copies of the banks.
//
// An entry is e * 2^(MANTISSA-1) + f. It counts f if e is 0, else (2^(MANTISSA-1) + f) * 2^(e-1).
// An exact count is thus its own entry, with one bit for e. In the optimum order a word has two
// entries: the sequences that weigh just the budget, and then those that weigh less.
`timescale 1ns / 1ps
`default_nettype none

module adess_counts #(
    parameter N = 1, TOP = 0, OPTIMUM = 0, MODES = 0, EDGES = 1, MANTISSA = 1, EXPONENT = 1,
    parameter BANKS = 2, COPIES = 1, DEPTH = 2, STAGE = 1, LEVEL = 1, POSITION = 2, COUNT = 6,
    parameter [32*EDGES-1:0] WEIGHTS = 0, EDGE_COPIES = 0,
    parameter [(OPTIMUM+1)*(EXPONENT+MANTISSA-1)-1:0] ROOTS = 0,
    parameter STAGES_FILE = "", BANK_FOLDER = "", NAME_BYTES = 1,
    parameter [8*NAME_BYTES*BANKS*COPIES-1:0] BANK_FILES = 0
) (
    input  wire                   clk,
    input  wire [STAGE-1:0]       stage,     // clock 0: the symbols that the children have left
    input  wire [LEVEL-1:0]       budget,    // clock 2: the node's
    input  wire                   exact,     // clock 2: the walk is in the top level's part
    output wire [EDGES*COUNT-1:0] counts,    // clock 6
    input  wire [POSITION-1:0]    root_position,
    output reg  [COUNT-1:0]       below, on_top  // the roots of the two parts, three clocks later
);
    localparam ENTRY = EXPONENT + MANTISSA - 1, WIDTH = (OPTIMUM + 1) * ENTRY;
    localparam BANK = $clog2(BANKS), ADDRESS = POSITION - BANK, RECORD = 2 * LEVEL + POSITION;

    function [COUNT-1:0] unpack(input [WIDTH-1:0] word, input second);
        reg [ENTRY-1:0] entry;
        begin
            entry = second ? word[WIDTH-1 -: ENTRY] : word[ENTRY-1:0];
            unpack = 0;
            unpack[MANTISSA-1:0] = entry[MANTISSA-1:0];
            unpack[MANTISSA-1] = |entry[ENTRY-1 -: EXPONENT];
            if (EXPONENT > 1 && unpack[MANTISSA-1])
                unpack[MANTISSA +: EXPONENT] = entry[ENTRY-1 -: EXPONENT] - 1'b1;
        end
    endfunction

    // For each bank that a node's position may be in: how many words before it `bank` is read.
    function [32*BANKS-1:0] steps_back(input integer copy, input integer bank);
        integer i;
        begin
            steps_back = 0;
            for (i = 0; i < EDGES; i = i + 1)
                if (EDGE_COPIES[32*i +: 32] == copy && WEIGHTS[32*i +: 32] <= TOP)
                    steps_back[32*((bank + WEIGHTS[32*i +: 32]) % BANKS) +: 32] =
                        (bank + WEIGHTS[32*i +: 32]) / BANKS;
        end
    endfunction

    wire [LEVEL-1:0]    last, first;
    wire [POSITION-1:0] origin;
    wire [RECORD-1:0]   unused_record;
    adess_rom #(
        .WIDTH(RECORD), .DEPTH(N < 2 ? 2 : N), .FILE(STAGES_FILE)
    ) records (clk, stage, {STAGE{1'b0}}, {last, first, origin}, unused_record);

    reg        [POSITION-1:0] position;
    reg signed [LEVEL:0]      past_first, past_last;
    always @(posedge clk) begin
        position   <= origin + {{POSITION-LEVEL{1'b0}}, budget};
        past_first <= {1'b0, budget} - {1'b0, first};
        past_last  <= {1'b0, budget} - {1'b0, last};
    end

    wire [BANK-1:0] node_bank, root_bank;
    wire            exact_5;
    adess_delay #(2 * BANK, 2)
        bank_line (clk, 1'b0, {position[BANK-1:0], root_position[BANK-1:0]}, {node_bank, root_bank});
    adess_delay #(1, 3) exact_line (clk, 1'b0, exact, exact_5);

    genvar c, b, k;
    generate
        for (c = 0; c < COPIES; c = c + 1) begin : copies
            wire [WIDTH-1:0] words [0:BANKS-1];
            wire [WIDTH-1:0] roots [0:BANKS-1];

            for (b = 0; b < BANKS; b = b + 1) begin : banks
                localparam [32*BANKS-1:0] BACK = steps_back(c, b);
                localparam FILE = {BANK_FOLDER, BANK_FILES[8*NAME_BYTES*(c*BANKS+b) +: 8*NAME_BYTES]};
                wire [ADDRESS-1:0] address =
                    position[POSITION-1:BANK] - BACK[32*position[BANK-1:0] +: ADDRESS];
                adess_rom #(.WIDTH(WIDTH), .DEPTH(DEPTH), .FILE(FILE))
                    bank (clk, address, root_position[POSITION-1:BANK], words[b], roots[b]);
            end

            for (k = 0; k < EDGES; k = k + 1) begin : edges
                if (EDGE_COPIES[32*k +: 32] == c) begin : served
                    localparam signed [LEVEL:0] WEIGHT = WEIGHTS[32*k +: LEVEL+1];
                    wire [BANK-1:0]  bank = node_bank - WEIGHTS[32*k +: BANK];
                    reg  [1:0]       stored;
                    reg  [COUNT-1:0] count;
                    always @(posedge clk) begin
                        stored <= {stored[0], past_first >= WEIGHT && past_last <= WEIGHT};
                        count  <= stored[1] ? unpack(words[bank], exact_5) : 0;
                    end
                    assign counts[k*COUNT +: COUNT] = count;
                end
            end

            wire [WIDTH-1:0] root = MODES ? roots[root_bank] : ROOTS;
            if (c == 0) begin : first_copy
                always @(posedge clk) {on_top, below} <= {unpack(root, 1'b1), unpack(root, 1'b0)};
            end else begin : other_copy
                wire unused = &root;
            end
        end
    endgenerate
endmodule

`default_nettype wire
