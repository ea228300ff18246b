{%- let name_column = v.interface.columns().0 -%}

{%- for line in v.header.lines -%}
-- {{ line }}
{% endfor %}
library ieee;
use ieee.std_logic_1164.all;

entity {{ v.interface.module }} is
  generic (
    WIDTH : positive := {{ v.width }}
  );
  port (
  {%- for port in v.interface.ports %}
    {{ "{:1$}"|format(port.name, name_column) }} : {% if port.is_input %}in {% else %}out{% endif %} std_logic
    {%- if port.range.is_some() %}_vector(WIDTH - 1 downto 0){% endif %}{% if !loop.last %};{% endif %}
  {%- endfor %}
  );
end entity {{ v.interface.module }};

architecture rtl of {{ v.interface.module }} is
{%- match v.block %}
{%- when Block::Encoder %}
begin

  gray <= bin xor ('0' & bin(WIDTH - 1 downto 1));

{%- when Block::Decoder %}
begin

  -- Each binary bit is the XOR of the Gray bits from the top down to it.
  process (gray)
    variable sum : std_logic;
  begin
    sum := '0';
    for i in WIDTH - 1 downto 0 loop
      sum := sum xor gray(i);
      bin(i) <= sum;
    end loop;
  end process;

{%- when Block::Counter { reset } %}
  signal gray_q : std_logic_vector(WIDTH - 1 downto 0){% if reset.is_none() %} := (others => '0'){% endif %};
  signal odd : std_logic{% if reset.is_none() %} := '0'{% endif %};

  -- An even word flips bit 0. An odd one flips the bit above its lowest 1, or else the top bit.
  function flips(word : std_logic_vector; is_odd : std_logic) return std_logic_vector is
    variable result : std_logic_vector(WIDTH - 1 downto 0);
    variable seek : std_logic;
  begin
    result(0) := not is_odd;
    seek := is_odd;
    for i in 1 to WIDTH - 1 loop
      result(i) := seek and word(i - 1);
      seek := seek and not word(i - 1);
    end loop;
    result(WIDTH - 1) := result(WIDTH - 1) or seek;
    return result;
  end function;
begin

  {%- if let Some(reset) = reset -%}
    {%- if reset.is_async %}

  process (clk, {{ reset.name }})
  begin
    if {{ reset.name }} = '{% if reset.is_low %}0{% else %}1{% endif %}' then
      gray_q <= (others => '0');
      odd <= '0';
    elsif rising_edge(clk) then
      if en = '1' then
    {%- else %}

  process (clk)
  begin
    if rising_edge(clk) then
      if {{ reset.name }} = '{% if reset.is_low %}0{% else %}1{% endif %}' then
        gray_q <= (others => '0');
        odd <= '0';
      elsif en = '1' then
    {%- endif -%}
  {%- else %}

  process (clk)
  begin
    if rising_edge(clk) then
      if en = '1' then
  {%- endif %}
        gray_q <= gray_q xor flips(gray_q, odd);
        odd <= not odd;
      end if;
    end if;
  end process;

  gray <= gray_q;
{%- endmatch %}

end architecture rtl;
