{%- for line in f.header.lines -%}
-- {{ line }}
{% endfor %}
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity {{ f.module }}_tb is
end entity {{ f.module }}_tb;

architecture test of {{ f.module }}_tb is
{%- for pin in f.pins %}
  signal {{ pin.signal }} : {{ pin.shape }}{% if pin.is_clock %} := '0'{% endif %};
{%- endfor %}

  function image(bits : std_logic_vector) return string is
    variable text : string(1 to bits'length);
    variable filled : natural := 0;
  begin
    for at in bits'range loop
      filled := filled + 1;
      text(filled) := std_logic'image(bits(at))(2);
    end loop;
    return text;
  end function;
