{%- declare wire -%}{%- declare reg -%}
{%- if system -%}
  {%- let wire = "logic" -%}{%- let reg = "logic" -%}
{%- else -%}
  {%- let wire = "wire" -%}{%- let reg = "reg" -%}
{%- endif -%}

{%- for line in v.header.lines -%}
// {{ line }}
{% endfor %}
{% if !system -%}
`default_nettype none

{% endif -%}
module {{ v.interface.module }} #(
  parameter {% if system %}int {% endif %}WIDTH = {{ v.width }}
) (
{%- for port in v.interface.ports %}
  {% if port.is_input %}input {% else %}output{% endif %} {{ wire }} {% if port.range.is_some() %}[WIDTH-1:0]{% else %}           {% endif %} {{ port.name }}
  {%- if !loop.last %},{% endif %}
{%- endfor %}
);
{% match v.block %}
{%- when Block::Encoder %}
  assign gray = bin ^ (bin >> 1);

{%- when Block::Decoder %}
  // Each binary bit is the XOR of the Gray bits from the top down to it.
  function automatic [WIDTH-1:0] decode(input [WIDTH-1:0] word);
    {{ reg }} sum;
    integer i;
    begin
      sum = 1'b0;
      for (i = WIDTH - 1; i >= 0; i = i - 1) begin
        sum = sum ^ word[i];
        decode[i] = sum;
      end
    end
  endfunction

  assign bin = decode(gray);

{%- when Block::Counter { reset } %}
  {%- if system && reset.is_none() %}
  logic [WIDTH-1:0] gray_q = {WIDTH{1'b0}};
  logic odd = 1'b0;
  {%- else %}
  {{ reg }} [WIDTH-1:0] gray_q;
  {{ reg }} odd;
    {%- if reset.is_none() %}
  initial gray_q = {WIDTH{1'b0}};
  initial odd = 1'b0;
    {%- endif -%}
  {%- endif %}

  // An even word flips bit 0. An odd one flips the bit above its lowest 1, or else the top bit.
  function automatic [WIDTH-1:0] flips(input [WIDTH-1:0] word, input is_odd);
    {{ reg }} seek;
    integer i;
    begin
      flips[0] = ~is_odd;
      seek = is_odd;
      for (i = 1; i < WIDTH; i = i + 1) begin
        flips[i] = seek & word[i-1];
        seek = seek & ~word[i-1];
      end
      flips[WIDTH-1] = flips[WIDTH-1] | seek;
    end
  endfunction

  {% if system %}always_ff{% else %}always{% endif %} @(posedge clk
  {%- if let Some(reset) = reset -%}
    {%- if reset.is_async %} or {% if reset.is_low %}negedge{% else %}posedge{% endif %} {{ reset.name }}{% endif %}) begin
    if ({% if reset.is_low %}!{% endif %}{{ reset.name }}) begin
      gray_q <= {WIDTH{1'b0}};
      odd <= 1'b0;
    end else if (en) begin
  {%- else %}) begin
    if (en) begin
  {%- endif %}
      gray_q <= gray_q ^ flips(gray_q, odd);
      odd <= ~odd;
    end
  end

  assign gray = gray_q;
{%- endmatch %}

endmodule
{%- if !system %}

`default_nettype wire
{%- endif %}
