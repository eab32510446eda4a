// Stops the simulation unless a ROM file has its CRC-32. Vectors alone meet only some of its words.
`timescale 1ns / 1ps
`default_nettype none

module adess_rom_check #(
    parameter FILE = "", BYTES = 1, DEPTH = 1,
    parameter [31:0] CRC = 0  // zlib's, over little-endian words
);
    reg [8*BYTES-1:0] words [0:DEPTH-1];
    reg [8*BYTES-1:0] word;
    reg [31:0]        remainders [0:255];
    reg [31:0]        crc;
    integer           i, j;

    initial begin
        for (i = 0; i < 256; i = i + 1) begin
            crc = i;
            for (j = 0; j < 8; j = j + 1) crc = crc >> 1 ^ (crc[0] ? 32'hedb88320 : 32'd0);
            remainders[i] = crc;
        end
        $readmemh(FILE, words);
        crc = 32'hffffffff;
        for (i = 0; i < DEPTH; i = i + 1) begin
            word = words[i];
            for (j = 0; j < BYTES; j = j + 1) crc = crc >> 8 ^ remainders[crc[7:0] ^ word[8*j +: 8]];
        end
        if (~crc !== CRC) $fatal(1, "FAIL: %0s is missing, or is not as it was exported", FILE);
    end
endmodule

`default_nettype wire
