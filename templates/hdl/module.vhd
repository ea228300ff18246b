{%- macro statements(list) -%}
{%- if !list.is_empty() %}
{% for s in list %}
  {{ s.assignment.target }} <= {{ s.assignment.value }};
{%- endfor -%}
{%- endif -%}
{%- endmacro -%}

{%- macro store(list, indent) -%}
{%- for a in list %}
{{ indent }}{{ a.target }} <= {{ a.value }};
{%- endfor -%}
{%- endmacro -%}

{%- macro updates(indent, inner) -%}
{%- for group in p.enabled %}
{{ indent }}if {{ group.condition }} then
{%- call store(group.assignments.as_slice(), inner) %}{% endcall %}
{{ indent }}end if;
{%- endfor -%}
{%- call store(p.always.as_slice(), indent) %}{% endcall -%}
{%- endmacro -%}

{%- macro word(address) -%}
{{ memory.name }}(to_integer(unsigned({{ address }})))
{%- endmacro -%}

{%- macro in_range(address) -%}
to_integer(unsigned({{ address }})) <= {{ memory.last }}
{%- endmacro -%}

{%- let name_column = m.interface.columns().0 -%}

{%- for line in m.header.lines -%}
-- {{ line }}
{% endfor %}
library ieee;
use ieee.std_logic_1164.all;
{%- if !m.memories.is_empty() %}
use ieee.numeric_std.all;
{%- endif %}

entity {{ m.interface.module }} is
{%- if !m.interface.ports.is_empty() %}
  port (
  {%- for port in m.interface.ports %}
    {{ "{:1$}"|format(port.name, name_column) }} : {% if port.is_input %}in {% else %}out{% endif %} {{ port.shape }}
    {%- if !loop.last %};{% endif %}
  {%- endfor %}
  );
{%- endif %}
end entity {{ m.interface.module }};

architecture rtl of {{ m.interface.module }} is
{%- for d in m.declarations %}
  signal {{ d.names }} : {{ d.shape }}{% if let Some(value) = d.power_up %} := {{ value }}{% endif %};
{%- endfor -%}
{%- for memory in m.memories %}
  type {{ memory.type_name }} is array (0 to {{ memory.last }}) of {{ memory.word_shape }};
  signal {{ memory.name }} : {{ memory.type_name }}
  {%- if let Some(contents) = memory.power_up %} := (
    {%- for (row, value) in contents.rows %}
    {{ row }} => {{ value }}{% if !loop.last || contents.rows.len() <= memory.last %},{% endif %}
    {%- endfor -%}
    {%- if let Some((value, _)) = contents.fill %}
    others => {{ value }}
    {%- else if contents.rows.len() <= memory.last %}
    others => (others => 'U')
    {%- endif %}
  )
  {%- endif %};
{%- endfor -%}
{%- if m.has_keep() %}

  attribute keep : string;
  {%- for d in m.declarations %}{% if d.keep %}
  attribute keep of {{ d.names }} : signal is "true";
  {%- endif %}{% endfor -%}
{%- endif -%}
{%- if m.has_synchroniser() %}

  attribute async_reg : string;
  attribute syn_preserve : boolean;
  attribute altera_attribute : string;
  {%- for d in m.declarations %}{% if d.synchroniser %}
  attribute async_reg of {{ d.names }} : signal is "TRUE";
  attribute syn_preserve of {{ d.names }} : signal is true;
  {%- endif %}{% if d.first_stage %}
  attribute altera_attribute of {{ d.names }} : signal is
      "-name SYNCHRONIZER_IDENTIFICATION FORCED";
  {%- endif %}{% endfor -%}
{%- endif %}
begin
{%- call statements(m.logic) %}{% endcall -%}

{%- if !m.controls.results.is_empty() %}

  -- In one process, no asynchronous control glitches in simulation.
  process ({{ m.controls.sources }})
  {%- for names in m.controls.variables %}
    variable {{ names }} : std_logic;
  {%- endfor %}
  begin
  {%- for a in m.controls.steps %}
    {{ a.target }} := {{ a.value }};
  {%- endfor -%}
  {%- call store(m.controls.results.as_slice(), "    ") %}{% endcall %}
  end process;
{%- endif -%}

{%- for p in m.processes %}

  process ({% for event in p.events %}{% if !loop.first %}, {% endif %}{{ event.signal }}{% endfor %})
  begin
  {%- for reset in p.async_resets %}
    {% if !loop.first %}els{% endif %}if {{ reset.condition }} then
    {%- call store(reset.assignments.as_slice(), "      ") %}{% endcall -%}
  {%- endfor %}
    {% if !p.async_resets.is_empty() %}els{% endif %}if {% if p.events[0].rising %}rising{% else %}falling{% endif %}_edge({{ p.events[0].signal }}) then
  {%- if p.sync_resets.is_empty() -%}
    {%- call updates("      ", "        ") %}{% endcall -%}
  {%- else -%}
    {%- for reset in p.sync_resets %}
      {% if !loop.first %}els{% endif %}if {{ reset.condition }} then
      {%- call store(reset.assignments.as_slice(), "        ") %}{% endcall -%}
    {%- endfor -%}
    {%- if p.enabled.len() == 1 && p.always.is_empty() %}
      elsif {{ p.enabled[0].condition }} then
      {%- call store(p.enabled[0].assignments.as_slice(), "        ") %}{% endcall -%}
    {%- else %}
      else
      {%- call updates("        ", "          ") %}{% endcall -%}
    {%- endif %}
      end if;
  {%- endif %}
    end if;
  end process;
{%- endfor -%}

{%- for memory in m.memories %}

  process ({{ memory.write_clock }})
  begin
    if rising_edge({{ memory.write_clock }}) then
      if {{ memory.write_condition }}{% if memory.needs_guards %} and {% call in_range(memory.write_address) %}{% endcall %}{% endif %} then
        {% call word(memory.write_address) %}{% endcall %} <= {{ memory.write_data }};
      end if;
    end if;
  end process;
  {%- if let Some((port, clock)) = memory.registered %}

  process ({{ clock }})
  begin
    if rising_edge({{ clock }}) then
    {%- if memory.needs_guards %}
      if {% call in_range(port.address) %}{% endcall %} then
        {{ port.data }} <= {% call word(port.address) %}{% endcall %};
      else
        {{ port.data }} <= (others => 'X');
      end if;
    {%- else %}
      {{ port.data }} <= {% call word(port.address) %}{% endcall %};
    {%- endif %}
    end if;
  end process;
  {%- endif -%}
  {%- if !memory.lookups.is_empty() %}
{% for port in memory.lookups %}
  {{ port.data }} <= {% call word(port.address) %}{% endcall %}
    {%- if memory.needs_guards %}
      when {% call in_range(port.address) %}{% endcall %} else (others => 'X')
    {%- endif %};
  {%- endfor -%}
  {%- endif -%}
{%- endfor -%}

{%- call statements(m.outputs) %}{% endcall %}

end architecture rtl;
