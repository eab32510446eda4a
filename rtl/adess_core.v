// An enumerative sphere shaper or deshaper. `adess export --format rtl` writes the parameters and the ROMs.
//
//     adess_ingress -> adess_mode -> adess_encode or adess_decode -> adess_egress
//                           \-- adess_counts --/
//
// A block keeps one slot of a ring from its first beat in to its last beat out. Only the two ports stall.
//
// A count is {shift, mantissa}, and stands for mantissa * 2^shift. An index is a row of limbs, and a
// count's page, shift / LIMB, is the limb that holds its lowest bit. A step of a walk changes only a
// slice of the index, which starts one limb below the page of the step's node. The export makes LIMB so
// wide that a step moves by one page at most. Exact counts have no shift: their slice is the whole index.
`timescale 1ns / 1ps
`default_nettype none

module adess_core #(
    parameter DECODE    = 0,
    parameter N         = 1,  // symbols in a block
    parameter BITS      = 0,  // bits in a block
    parameter MAX_LEVEL = 0,  // the threshold, in the units of mode_max_level
    parameter SCALE     = 1,  // the common factor that was divided out of the weights
    parameter TOP       = 0,  // the highest level of a block
    parameter OPTIMUM   = 0,  // the order: 0 lexicographic, 1 optimum
    parameter MODES     = 0,  // whether the mode ports are read
    parameter EDGES     = 1,  // amplitudes that are sent
    // 32 bits an edge, the lightest lowest: its weight, up to TOP + 1; its symbol; its copy of the banks
    parameter [32*EDGES-1:0] WEIGHTS = 0, SYMBOLS = 0, EDGE_COPIES = 0,
    parameter MANTISSA  = 1,  // significant bits of a count
    parameter EXPONENT  = 1,  // bits of the exponent of a ROM entry
    parameter LIMB      = 16, // bits of a limb: a power of 2, from 16
    parameter MOST_BITS = 1,  // the width of the most bits that a mode carries
    parameter BANKS     = 2,  // of the ROM: a power of 2
    parameter COPIES    = 1,  // of all banks
    parameter DEPTH     = 2,  // words in a bank
    parameter [(OPTIMUM+1)*(EXPONENT+MANTISSA-1)-1:0] ROOTS = 0,  // as a ROM word; unused with MODES
    // The ROM files. The banks' names have NAME_BYTES each, the first lowest.
    parameter STAGES_FILE = "", TOPS_FILE = "", BANK_FOLDER = "", NAME_BYTES = 1,
    parameter [8*NAME_BYTES*BANKS*COPIES-1:0] BANK_FILES = 0
) (
    input  wire        clk, rst,
    input  wire [15:0] mode_n, mode_max_level, mode_bits,
    input  wire [7:0]  s_axis_tdata,
    input  wire        s_axis_tvalid, s_axis_tlast,
    output wire        s_axis_tready,
    output wire [7:0]  m_axis_tdata,
    output wire        m_axis_tvalid, m_axis_tlast,
    input  wire        m_axis_tready,
    output wire [3:0]  m_axis_tuser
);
    function integer larger(input integer a, input integer b);
        larger = a > b ? a : b;
    endfunction

    // Widths. The encoder's eight turns need 16 slots. The decoder needs three, and more only to cover
    // its pipeline with short blocks, or to even out modes.
    localparam SLOT     = DECODE && !MODES && N >= 64 ? 2 : 4;
    localparam STAGE    = larger($clog2(N), 1);
    localparam EDGE     = larger($clog2(EDGES), 1);
    localparam LEVEL    = $clog2(TOP + 2);
    localparam POSITION = $clog2(DEPTH) + $clog2(BANKS);
    localparam PAGE     = larger(EXPONENT - $clog2(LIMB), 1);
    localparam COUNT    = PAGE + $clog2(LIMB) + MANTISSA;
    localparam SHIFTS   = EXPONENT > 1;
    // The low limb; a mantissa at any place in the next; a carry from adding the two parts. Bytes are
    // shifted into the part above the low limb, so that has more than 8 bits.
    localparam SLICE    = LIMB + larger(MANTISSA + (SHIFTS ? LIMB - 1 : 0) + 1, 9);

    localparam [2:0] WRONG_LENGTH = 5, LACKING_MODE = 6;

    generate if (LIMB < 16 || 2 ** $clog2(LIMB) != LIMB || BANKS < 2 || 2 ** $clog2(BANKS) != BANKS
            || DEPTH < 2 || POSITION < LEVEL || EXPONENT > 15 || N < 1 || N > 16384) begin : refused
        adess_parameters_are_out_of_range error ();
    end endgenerate

    wire            in_valid, in_first, in_last, in_wrong, own, freed;
    wire [7:0]      in_data;
    wire [SLOT-1:0] in_slot;
    wire [15:0]     in_left, answer, in_n, max_level, in_bits;
    adess_ingress #(.DECODE(DECODE), .N(N), .BITS(BITS), .MODES(MODES), .SLOT(SLOT)) ingress (
        .clk(clk), .rst(rst), .mode_n(mode_n), .mode_max_level(mode_max_level), .mode_bits(mode_bits),
        .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), .s_axis_tlast(s_axis_tlast),
        .s_axis_tready(s_axis_tready), .freed(freed), .valid(in_valid), .first(in_first), .last(in_last),
        .data(in_data), .slot(in_slot), .left(in_left), .wrong_length(in_wrong), .answer(answer),
        .own(own), .n(in_n), .max_level(max_level), .bits(in_bits)
    );

    wire                valid, first, last, wrong, lacking, both;
    wire [7:0]          data;
    wire [SLOT-1:0]     slot;
    wire [15:0]         left, n, bits;
    wire [LEVEL-1:0]    top;
    wire [PAGE-1:0]     page;
    wire [POSITION-1:0] root_position;
    wire [COUNT-1:0]    rom_below, rom_on_top, below, on_top;
    adess_mode #(
        .N(N), .MAX_LEVEL(MAX_LEVEL), .SCALE(SCALE), .TOP(TOP), .OPTIMUM(OPTIMUM), .MODES(MODES),
        .MANTISSA(MANTISSA), .MOST_BITS(MOST_BITS), .LEVEL(LEVEL), .POSITION(POSITION), .PAGE(PAGE),
        .COUNT(COUNT), .BEAT(3 + 8 + SLOT + 16), .TOPS_FILE(TOPS_FILE)
    ) mode (
        .clk(clk), .rst(rst), .in_valid(in_valid),
        .in_beat({in_first, in_last, in_wrong, in_data, in_slot, in_left}),
        .own(own), .in_n(in_n), .max_level(max_level), .in_bits(in_bits),
        .root_position(root_position), .in_below(rom_below), .in_on_top(rom_on_top),
        .valid(valid), .beat({first, last, wrong, data, slot, left}), .n(n), .bits(bits), .lacking(lacking),
        .top(top), .below(below), .on_top(on_top), .both(both), .page(page)
    );

    wire [STAGE-1:0]       stage;
    wire [LEVEL-1:0]       budget;
    wire                   exact;
    wire [EDGES*COUNT-1:0] counts;
    adess_counts #(
        .N(N), .TOP(TOP), .OPTIMUM(OPTIMUM), .MODES(MODES), .EDGES(EDGES), .MANTISSA(MANTISSA),
        .EXPONENT(EXPONENT), .BANKS(BANKS), .COPIES(COPIES), .DEPTH(DEPTH), .STAGE(STAGE), .LEVEL(LEVEL),
        .POSITION(POSITION), .COUNT(COUNT), .WEIGHTS(WEIGHTS), .EDGE_COPIES(EDGE_COPIES), .ROOTS(ROOTS),
        .STAGES_FILE(STAGES_FILE), .BANK_FOLDER(BANK_FOLDER), .NAME_BYTES(NAME_BYTES),
        .BANK_FILES(BANK_FILES)
    ) trellis (
        .clk(clk), .stage(stage), .budget(budget), .exact(exact), .counts(counts),
        .root_position(root_position), .below(rom_below), .on_top(rom_on_top)
    );

    // A block that is already refused takes a walk of one step, which only passes its verdict on.
    wire [2:0]       verdict     = lacking ? LACKING_MODE : wrong ? WRONG_LENGTH : 3'd0;
    wire [STAGE-1:0] first_stage = lacking || wrong ? {STAGE{1'b0}} : n[STAGE-1:0] - 1'b1;
    wire             unused      = &{n[15:STAGE], on_top, both};

    wire            done;
    wire [SLOT-1:0] done_slot, read_slot;
    wire [2:0]      done_verdict;
    wire [15:0]     read_left;
    wire [7:0]      read_data;
    generate if (DECODE) begin : decoder
        adess_decode #(
            .OPTIMUM(OPTIMUM), .EDGES(EDGES), .MANTISSA(MANTISSA), .LIMB(LIMB), .SLOT(SLOT), .STAGE(STAGE),
            .EDGE(EDGE), .LEVEL(LEVEL), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE), .WEIGHTS(WEIGHTS),
            .SYMBOLS(SYMBOLS), .SHIFTS(SHIFTS)
        ) walk (
            .clk(clk), .rst(rst), .valid(valid), .first(first), .last(last), .data(data), .slot(slot),
            .left(left), .bits(bits), .verdict(verdict), .first_stage(first_stage), .top(top), .below(below),
            .on_top(on_top), .both(both), .page(page), .stage(stage), .budget(budget), .exact(exact),
            .counts(counts), .done(done), .done_slot(done_slot), .done_verdict(done_verdict),
            .read_slot(read_slot), .read_left(read_left), .read_data(read_data)
        );
    end else begin : encoder
        adess_encode #(
            .OPTIMUM(OPTIMUM), .EDGES(EDGES), .MANTISSA(MANTISSA), .LIMB(LIMB), .SLOT(SLOT), .STAGE(STAGE),
            .EDGE(EDGE), .LEVEL(LEVEL), .PAGE(PAGE), .COUNT(COUNT), .SLICE(SLICE), .WEIGHTS(WEIGHTS),
            .SYMBOLS(SYMBOLS), .SHIFTS(SHIFTS)
        ) walk (
            .clk(clk), .rst(rst), .valid(valid), .first(first), .last(last), .data(data), .slot(slot),
            .left(left), .bits(bits), .verdict(verdict), .first_stage(first_stage), .top(top), .below(below),
            .page(page), .stage(stage), .budget(budget), .exact(exact),
            .counts(counts), .done(done), .done_slot(done_slot), .done_verdict(done_verdict),
            .read_slot(read_slot), .read_left(read_left), .read_data(read_data)
        );
    end endgenerate

    adess_egress #(.SLOT(SLOT)) egress (
        .clk(clk), .rst(rst), .arrived(in_valid && in_last), .arrived_slot(in_slot), .answer(answer),
        .done(done), .done_slot(done_slot), .done_verdict(done_verdict),
        .slot(read_slot), .left(read_left), .data(read_data), .freed(freed),
        .m_axis_tdata(m_axis_tdata), .m_axis_tvalid(m_axis_tvalid), .m_axis_tlast(m_axis_tlast),
        .m_axis_tready(m_axis_tready), .m_axis_tuser(m_axis_tuser)
    );
endmodule

`default_nettype wire
