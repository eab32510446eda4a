// Plays a file of golden vectors to one core, and stops the simulation at the first wrong beat.
// The cases run twice: at full speed, then with random idles and back-pressure.
// An encoder gets no invalid block, so it takes those cases as packets that are a byte too long.
`timescale 1ns / 1ps
`default_nettype none

module adess_player #(
    parameter DECODE = 0, FILE = "", CASES = 1, BYTES = 1,
    parameter MODES = 0,                      // whether the cases name their modes
    parameter N = 1, MAX_LEVEL = 0, BITS = 0  // the blob's own mode
) (
    input  wire        clk, rst,
    output reg  [47:0] mode,
    output reg  [7:0]  in_data,
    output reg         in_valid = 1'b0,
    output reg         in_last,
    input  wire        in_ready,
    input  wire [7:0]  out_data,
    input  wire        out_valid, out_last,
    output reg         out_ready = 1'b0,
    input  wire [3:0]  out_user,
    output wire        done
);
    localparam HEAD = MODES != 0 ? 13 : 1, ROW = HEAD + BYTES + N;
    localparam PATIENCE = 16 * N + 1000;  // clocks without output; a block takes 10 a symbol at most
    localparam [7:0] WRONG_LENGTH = 5;
    localparam CORE = DECODE != 0 ? "decoder" : "encoder";

    reg [7:0] cases [0:CASES*ROW-1];
    initial $readmemh(FILE, cases);

    function [7:0] stored(input integer block, input integer at);
        stored = cases[block % CASES * ROW + at];
    endfunction

    // Field 0, 1 or 2 of a block's mode.
    function integer field(input integer block, input integer number, input integer own);
        field = MODES == 0 ? own : {
            stored(block, 4 * number + 1), stored(block, 4 * number + 2),
            stored(block, 4 * number + 3), stored(block, 4 * number + 4)
        };
    endfunction

    // The ports name the blob's own mode by zeros.
    function [47:0] ports(input integer block);
        reg [31:0] n, max_level, bits;
        begin
            {n, max_level, bits} = {field(block, 0, N), field(block, 1, MAX_LEVEL), field(block, 2, BITS)};
            ports = {n[15:0], max_level[15:0], bits[15:0]};
            if (n == N && max_level == MAX_LEVEL && bits == BITS) ports = 0;
        end
    endfunction

    function integer beats(input integer block, input symbols);
        beats = symbols ? field(block, 0, N) : (field(block, 2, BITS) - 1) / 8 + 1;  // 1 for no bits
    endfunction

    function [7:0] beat(input integer block, input symbols, input integer at);
        beat = symbols ? stored(block, HEAD + BYTES + at) : at < BYTES ? stored(block, HEAD + at) : 8'd0;
    endfunction

    function [7:0] verdict(input integer block);
        verdict = DECODE == 0 && stored(block, 0) != 0 ? WRONG_LENGTH : stored(block, 0);
    endfunction

    function [12:0] answer(input integer block, input integer at);
        reg [7:0] code, data;
        begin
            code = verdict(block);
            data = code != 0 ? 8'd0 : beat(block, DECODE == 0, at);
            answer = {at + 1 == beats(block, DECODE == 0), code[3:0], data};
        end
    endfunction

    function ends(input integer block, input integer at);
        ends = at + (verdict(block) == WRONG_LENGTH ? 0 : 1) == beats(block, DECODE != 0);
    endfunction

    integer    sent = 0, sent_beats = 0, got = 0, got_beats = 0, silence = 0;
    reg [31:0] noise = 32'h2545f491;
    assign done = got == 2 * CASES;

    always @(posedge clk) if (!rst) begin
        noise <= noise * 32'd1664525 + 32'd1013904223;

        if (!in_valid || in_ready) begin
            in_valid <= 1'b0;
            if (sent < CASES || sent < 2 * CASES && noise[31:30] != 0) begin
                {in_valid, in_last} <= {1'b1, ends(sent, sent_beats)};
                {in_data, mode} <= {beat(sent, DECODE != 0, sent_beats), ports(sent)};
                sent_beats <= ends(sent, sent_beats) ? 0 : sent_beats + 1;
                if (ends(sent, sent_beats)) sent <= sent + 1;
            end
        end

        out_ready <= got < CASES || noise[29:28] != 0;
        silence   <= silence + 1;
        if (out_valid !== 1'b0 && out_ready) begin
            if (done || {out_valid, out_last, out_user, out_data} !== {1'b1, answer(got, got_beats)})
                $fatal(1, "FAIL: %0s, vector %0d, beat %0d: {tlast, tuser, tdata} is %h, not %h",
                    CORE, got % CASES + 1, got_beats, {out_last, out_user, out_data}, answer(got, got_beats));
            silence   <= 0;
            got_beats <= out_last ? 0 : got_beats + 1;
            if (out_last) got <= got + 1;
        end
        if (!done && silence > PATIENCE)
            $fatal(1, "FAIL: %0s, vector %0d: no output", CORE, got % CASES + 1);
    end
endmodule

`default_nettype wire
