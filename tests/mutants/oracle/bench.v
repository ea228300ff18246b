// Plays steps.txt to a design, and prints its outputs in each step before the clocks pulse.
module bench;
  reg  [11:0] pins = 12'd0;
  reg  [11:0] step;
  wire [11:0] shown;
  integer steps;

  TOP subject (CONNECTIONS);

  initial begin
    steps = $fopen("steps.txt", "r");
    while ($fscanf(steps, "%b", step) == 1) begin
      #1 pins[11:2] = step[11:2];
      #1 $display("=%b", shown);
      pins[1:0] = step[1:0];
      #1 pins[1:0] = 2'b00;
    end
    $finish;
  end
endmodule
