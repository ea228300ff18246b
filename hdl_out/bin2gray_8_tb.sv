// bin2gray_8_tb
//
// Self-checking testbench for bin2gray_8. It applies every input, and expects the software
// generator's words. It prints PASS, or ends with an error.
//
// Made by:
//   graysmith build --width 8

module bin2gray_8_tb;

  logic [7:0] bin;
  logic [7:0] gray;

  bin2gray_8 dut (
    .bin(bin),
    .gray(gray)
  );

  integer cycle = 0;
  integer errors = 0;

  task apply(input [7:0] bin_value);
    begin
      bin = bin_value;
      #4;
    end
  endtask

  task expect_gray(input [7:0] want);
    if (gray !== want) begin
      $display("FAIL: cycle %0d: gray is %b, expected %b", cycle, gray, want);
      errors = errors + 1;
    end
  endtask

  task tick;
    begin
      #1 cycle = cycle + 1;
    end
  endtask

  initial begin
    apply(8'b00000000); expect_gray(8'b00000000); tick;
    apply(8'b00000001); expect_gray(8'b00000001); tick;
    apply(8'b00000010); expect_gray(8'b00000011); tick;
    apply(8'b00000011); expect_gray(8'b00000010); tick;
    apply(8'b00000100); expect_gray(8'b00000110); tick;
    apply(8'b00000101); expect_gray(8'b00000111); tick;
    apply(8'b00000110); expect_gray(8'b00000101); tick;
    apply(8'b00000111); expect_gray(8'b00000100); tick;
    apply(8'b00001000); expect_gray(8'b00001100); tick;
    apply(8'b00001001); expect_gray(8'b00001101); tick;
    apply(8'b00001010); expect_gray(8'b00001111); tick;
    apply(8'b00001011); expect_gray(8'b00001110); tick;
    apply(8'b00001100); expect_gray(8'b00001010); tick;
    apply(8'b00001101); expect_gray(8'b00001011); tick;
    apply(8'b00001110); expect_gray(8'b00001001); tick;
    apply(8'b00001111); expect_gray(8'b00001000); tick;
    apply(8'b00010000); expect_gray(8'b00011000); tick;
    apply(8'b00010001); expect_gray(8'b00011001); tick;
    apply(8'b00010010); expect_gray(8'b00011011); tick;
    apply(8'b00010011); expect_gray(8'b00011010); tick;
    apply(8'b00010100); expect_gray(8'b00011110); tick;
    apply(8'b00010101); expect_gray(8'b00011111); tick;
    apply(8'b00010110); expect_gray(8'b00011101); tick;
    apply(8'b00010111); expect_gray(8'b00011100); tick;
    apply(8'b00011000); expect_gray(8'b00010100); tick;
    apply(8'b00011001); expect_gray(8'b00010101); tick;
    apply(8'b00011010); expect_gray(8'b00010111); tick;
    apply(8'b00011011); expect_gray(8'b00010110); tick;
    apply(8'b00011100); expect_gray(8'b00010010); tick;
    apply(8'b00011101); expect_gray(8'b00010011); tick;
    apply(8'b00011110); expect_gray(8'b00010001); tick;
    apply(8'b00011111); expect_gray(8'b00010000); tick;
    apply(8'b00100000); expect_gray(8'b00110000); tick;
    apply(8'b00100001); expect_gray(8'b00110001); tick;
    apply(8'b00100010); expect_gray(8'b00110011); tick;
    apply(8'b00100011); expect_gray(8'b00110010); tick;
    apply(8'b00100100); expect_gray(8'b00110110); tick;
    apply(8'b00100101); expect_gray(8'b00110111); tick;
    apply(8'b00100110); expect_gray(8'b00110101); tick;
    apply(8'b00100111); expect_gray(8'b00110100); tick;
    apply(8'b00101000); expect_gray(8'b00111100); tick;
    apply(8'b00101001); expect_gray(8'b00111101); tick;
    apply(8'b00101010); expect_gray(8'b00111111); tick;
    apply(8'b00101011); expect_gray(8'b00111110); tick;
    apply(8'b00101100); expect_gray(8'b00111010); tick;
    apply(8'b00101101); expect_gray(8'b00111011); tick;
    apply(8'b00101110); expect_gray(8'b00111001); tick;
    apply(8'b00101111); expect_gray(8'b00111000); tick;
    apply(8'b00110000); expect_gray(8'b00101000); tick;
    apply(8'b00110001); expect_gray(8'b00101001); tick;
    apply(8'b00110010); expect_gray(8'b00101011); tick;
    apply(8'b00110011); expect_gray(8'b00101010); tick;
    apply(8'b00110100); expect_gray(8'b00101110); tick;
    apply(8'b00110101); expect_gray(8'b00101111); tick;
    apply(8'b00110110); expect_gray(8'b00101101); tick;
    apply(8'b00110111); expect_gray(8'b00101100); tick;
    apply(8'b00111000); expect_gray(8'b00100100); tick;
    apply(8'b00111001); expect_gray(8'b00100101); tick;
    apply(8'b00111010); expect_gray(8'b00100111); tick;
    apply(8'b00111011); expect_gray(8'b00100110); tick;
    apply(8'b00111100); expect_gray(8'b00100010); tick;
    apply(8'b00111101); expect_gray(8'b00100011); tick;
    apply(8'b00111110); expect_gray(8'b00100001); tick;
    apply(8'b00111111); expect_gray(8'b00100000); tick;
    apply(8'b01000000); expect_gray(8'b01100000); tick;
    apply(8'b01000001); expect_gray(8'b01100001); tick;
    apply(8'b01000010); expect_gray(8'b01100011); tick;
    apply(8'b01000011); expect_gray(8'b01100010); tick;
    apply(8'b01000100); expect_gray(8'b01100110); tick;
    apply(8'b01000101); expect_gray(8'b01100111); tick;
    apply(8'b01000110); expect_gray(8'b01100101); tick;
    apply(8'b01000111); expect_gray(8'b01100100); tick;
    apply(8'b01001000); expect_gray(8'b01101100); tick;
    apply(8'b01001001); expect_gray(8'b01101101); tick;
    apply(8'b01001010); expect_gray(8'b01101111); tick;
    apply(8'b01001011); expect_gray(8'b01101110); tick;
    apply(8'b01001100); expect_gray(8'b01101010); tick;
    apply(8'b01001101); expect_gray(8'b01101011); tick;
    apply(8'b01001110); expect_gray(8'b01101001); tick;
    apply(8'b01001111); expect_gray(8'b01101000); tick;
    apply(8'b01010000); expect_gray(8'b01111000); tick;
    apply(8'b01010001); expect_gray(8'b01111001); tick;
    apply(8'b01010010); expect_gray(8'b01111011); tick;
    apply(8'b01010011); expect_gray(8'b01111010); tick;
    apply(8'b01010100); expect_gray(8'b01111110); tick;
    apply(8'b01010101); expect_gray(8'b01111111); tick;
    apply(8'b01010110); expect_gray(8'b01111101); tick;
    apply(8'b01010111); expect_gray(8'b01111100); tick;
    apply(8'b01011000); expect_gray(8'b01110100); tick;
    apply(8'b01011001); expect_gray(8'b01110101); tick;
    apply(8'b01011010); expect_gray(8'b01110111); tick;
    apply(8'b01011011); expect_gray(8'b01110110); tick;
    apply(8'b01011100); expect_gray(8'b01110010); tick;
    apply(8'b01011101); expect_gray(8'b01110011); tick;
    apply(8'b01011110); expect_gray(8'b01110001); tick;
    apply(8'b01011111); expect_gray(8'b01110000); tick;
    apply(8'b01100000); expect_gray(8'b01010000); tick;
    apply(8'b01100001); expect_gray(8'b01010001); tick;
    apply(8'b01100010); expect_gray(8'b01010011); tick;
    apply(8'b01100011); expect_gray(8'b01010010); tick;
    apply(8'b01100100); expect_gray(8'b01010110); tick;
    apply(8'b01100101); expect_gray(8'b01010111); tick;
    apply(8'b01100110); expect_gray(8'b01010101); tick;
    apply(8'b01100111); expect_gray(8'b01010100); tick;
    apply(8'b01101000); expect_gray(8'b01011100); tick;
    apply(8'b01101001); expect_gray(8'b01011101); tick;
    apply(8'b01101010); expect_gray(8'b01011111); tick;
    apply(8'b01101011); expect_gray(8'b01011110); tick;
    apply(8'b01101100); expect_gray(8'b01011010); tick;
    apply(8'b01101101); expect_gray(8'b01011011); tick;
    apply(8'b01101110); expect_gray(8'b01011001); tick;
    apply(8'b01101111); expect_gray(8'b01011000); tick;
    apply(8'b01110000); expect_gray(8'b01001000); tick;
    apply(8'b01110001); expect_gray(8'b01001001); tick;
    apply(8'b01110010); expect_gray(8'b01001011); tick;
    apply(8'b01110011); expect_gray(8'b01001010); tick;
    apply(8'b01110100); expect_gray(8'b01001110); tick;
    apply(8'b01110101); expect_gray(8'b01001111); tick;
    apply(8'b01110110); expect_gray(8'b01001101); tick;
    apply(8'b01110111); expect_gray(8'b01001100); tick;
    apply(8'b01111000); expect_gray(8'b01000100); tick;
    apply(8'b01111001); expect_gray(8'b01000101); tick;
    apply(8'b01111010); expect_gray(8'b01000111); tick;
    apply(8'b01111011); expect_gray(8'b01000110); tick;
    apply(8'b01111100); expect_gray(8'b01000010); tick;
    apply(8'b01111101); expect_gray(8'b01000011); tick;
    apply(8'b01111110); expect_gray(8'b01000001); tick;
    apply(8'b01111111); expect_gray(8'b01000000); tick;
    apply(8'b10000000); expect_gray(8'b11000000); tick;
    apply(8'b10000001); expect_gray(8'b11000001); tick;
    apply(8'b10000010); expect_gray(8'b11000011); tick;
    apply(8'b10000011); expect_gray(8'b11000010); tick;
    apply(8'b10000100); expect_gray(8'b11000110); tick;
    apply(8'b10000101); expect_gray(8'b11000111); tick;
    apply(8'b10000110); expect_gray(8'b11000101); tick;
    apply(8'b10000111); expect_gray(8'b11000100); tick;
    apply(8'b10001000); expect_gray(8'b11001100); tick;
    apply(8'b10001001); expect_gray(8'b11001101); tick;
    apply(8'b10001010); expect_gray(8'b11001111); tick;
    apply(8'b10001011); expect_gray(8'b11001110); tick;
    apply(8'b10001100); expect_gray(8'b11001010); tick;
    apply(8'b10001101); expect_gray(8'b11001011); tick;
    apply(8'b10001110); expect_gray(8'b11001001); tick;
    apply(8'b10001111); expect_gray(8'b11001000); tick;
    apply(8'b10010000); expect_gray(8'b11011000); tick;
    apply(8'b10010001); expect_gray(8'b11011001); tick;
    apply(8'b10010010); expect_gray(8'b11011011); tick;
    apply(8'b10010011); expect_gray(8'b11011010); tick;
    apply(8'b10010100); expect_gray(8'b11011110); tick;
    apply(8'b10010101); expect_gray(8'b11011111); tick;
    apply(8'b10010110); expect_gray(8'b11011101); tick;
    apply(8'b10010111); expect_gray(8'b11011100); tick;
    apply(8'b10011000); expect_gray(8'b11010100); tick;
    apply(8'b10011001); expect_gray(8'b11010101); tick;
    apply(8'b10011010); expect_gray(8'b11010111); tick;
    apply(8'b10011011); expect_gray(8'b11010110); tick;
    apply(8'b10011100); expect_gray(8'b11010010); tick;
    apply(8'b10011101); expect_gray(8'b11010011); tick;
    apply(8'b10011110); expect_gray(8'b11010001); tick;
    apply(8'b10011111); expect_gray(8'b11010000); tick;
    apply(8'b10100000); expect_gray(8'b11110000); tick;
    apply(8'b10100001); expect_gray(8'b11110001); tick;
    apply(8'b10100010); expect_gray(8'b11110011); tick;
    apply(8'b10100011); expect_gray(8'b11110010); tick;
    apply(8'b10100100); expect_gray(8'b11110110); tick;
    apply(8'b10100101); expect_gray(8'b11110111); tick;
    apply(8'b10100110); expect_gray(8'b11110101); tick;
    apply(8'b10100111); expect_gray(8'b11110100); tick;
    apply(8'b10101000); expect_gray(8'b11111100); tick;
    apply(8'b10101001); expect_gray(8'b11111101); tick;
    apply(8'b10101010); expect_gray(8'b11111111); tick;
    apply(8'b10101011); expect_gray(8'b11111110); tick;
    apply(8'b10101100); expect_gray(8'b11111010); tick;
    apply(8'b10101101); expect_gray(8'b11111011); tick;
    apply(8'b10101110); expect_gray(8'b11111001); tick;
    apply(8'b10101111); expect_gray(8'b11111000); tick;
    apply(8'b10110000); expect_gray(8'b11101000); tick;
    apply(8'b10110001); expect_gray(8'b11101001); tick;
    apply(8'b10110010); expect_gray(8'b11101011); tick;
    apply(8'b10110011); expect_gray(8'b11101010); tick;
    apply(8'b10110100); expect_gray(8'b11101110); tick;
    apply(8'b10110101); expect_gray(8'b11101111); tick;
    apply(8'b10110110); expect_gray(8'b11101101); tick;
    apply(8'b10110111); expect_gray(8'b11101100); tick;
    apply(8'b10111000); expect_gray(8'b11100100); tick;
    apply(8'b10111001); expect_gray(8'b11100101); tick;
    apply(8'b10111010); expect_gray(8'b11100111); tick;
    apply(8'b10111011); expect_gray(8'b11100110); tick;
    apply(8'b10111100); expect_gray(8'b11100010); tick;
    apply(8'b10111101); expect_gray(8'b11100011); tick;
    apply(8'b10111110); expect_gray(8'b11100001); tick;
    apply(8'b10111111); expect_gray(8'b11100000); tick;
    apply(8'b11000000); expect_gray(8'b10100000); tick;
    apply(8'b11000001); expect_gray(8'b10100001); tick;
    apply(8'b11000010); expect_gray(8'b10100011); tick;
    apply(8'b11000011); expect_gray(8'b10100010); tick;
    apply(8'b11000100); expect_gray(8'b10100110); tick;
    apply(8'b11000101); expect_gray(8'b10100111); tick;
    apply(8'b11000110); expect_gray(8'b10100101); tick;
    apply(8'b11000111); expect_gray(8'b10100100); tick;
    apply(8'b11001000); expect_gray(8'b10101100); tick;
    apply(8'b11001001); expect_gray(8'b10101101); tick;
    apply(8'b11001010); expect_gray(8'b10101111); tick;
    apply(8'b11001011); expect_gray(8'b10101110); tick;
    apply(8'b11001100); expect_gray(8'b10101010); tick;
    apply(8'b11001101); expect_gray(8'b10101011); tick;
    apply(8'b11001110); expect_gray(8'b10101001); tick;
    apply(8'b11001111); expect_gray(8'b10101000); tick;
    apply(8'b11010000); expect_gray(8'b10111000); tick;
    apply(8'b11010001); expect_gray(8'b10111001); tick;
    apply(8'b11010010); expect_gray(8'b10111011); tick;
    apply(8'b11010011); expect_gray(8'b10111010); tick;
    apply(8'b11010100); expect_gray(8'b10111110); tick;
    apply(8'b11010101); expect_gray(8'b10111111); tick;
    apply(8'b11010110); expect_gray(8'b10111101); tick;
    apply(8'b11010111); expect_gray(8'b10111100); tick;
    apply(8'b11011000); expect_gray(8'b10110100); tick;
    apply(8'b11011001); expect_gray(8'b10110101); tick;
    apply(8'b11011010); expect_gray(8'b10110111); tick;
    apply(8'b11011011); expect_gray(8'b10110110); tick;
    apply(8'b11011100); expect_gray(8'b10110010); tick;
    apply(8'b11011101); expect_gray(8'b10110011); tick;
    apply(8'b11011110); expect_gray(8'b10110001); tick;
    apply(8'b11011111); expect_gray(8'b10110000); tick;
    apply(8'b11100000); expect_gray(8'b10010000); tick;
    apply(8'b11100001); expect_gray(8'b10010001); tick;
    apply(8'b11100010); expect_gray(8'b10010011); tick;
    apply(8'b11100011); expect_gray(8'b10010010); tick;
    apply(8'b11100100); expect_gray(8'b10010110); tick;
    apply(8'b11100101); expect_gray(8'b10010111); tick;
    apply(8'b11100110); expect_gray(8'b10010101); tick;
    apply(8'b11100111); expect_gray(8'b10010100); tick;
    apply(8'b11101000); expect_gray(8'b10011100); tick;
    apply(8'b11101001); expect_gray(8'b10011101); tick;
    apply(8'b11101010); expect_gray(8'b10011111); tick;
    apply(8'b11101011); expect_gray(8'b10011110); tick;
    apply(8'b11101100); expect_gray(8'b10011010); tick;
    apply(8'b11101101); expect_gray(8'b10011011); tick;
    apply(8'b11101110); expect_gray(8'b10011001); tick;
    apply(8'b11101111); expect_gray(8'b10011000); tick;
    apply(8'b11110000); expect_gray(8'b10001000); tick;
    apply(8'b11110001); expect_gray(8'b10001001); tick;
    apply(8'b11110010); expect_gray(8'b10001011); tick;
    apply(8'b11110011); expect_gray(8'b10001010); tick;
    apply(8'b11110100); expect_gray(8'b10001110); tick;
    apply(8'b11110101); expect_gray(8'b10001111); tick;
    apply(8'b11110110); expect_gray(8'b10001101); tick;
    apply(8'b11110111); expect_gray(8'b10001100); tick;
    apply(8'b11111000); expect_gray(8'b10000100); tick;
    apply(8'b11111001); expect_gray(8'b10000101); tick;
    apply(8'b11111010); expect_gray(8'b10000111); tick;
    apply(8'b11111011); expect_gray(8'b10000110); tick;
    apply(8'b11111100); expect_gray(8'b10000010); tick;
    apply(8'b11111101); expect_gray(8'b10000011); tick;
    apply(8'b11111110); expect_gray(8'b10000001); tick;
    apply(8'b11111111); expect_gray(8'b10000000); tick;

    if (errors != 0) $fatal(1, "FAIL: %0d mismatches", errors);
    $display("PASS");
    $finish;
  end

endmodule
