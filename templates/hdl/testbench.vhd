{% include "hdl/fixture.vhd" %}
begin

{% include "hdl/instance.vhd" %}

  process
    variable cycle : natural := 0;
    variable errors : natural := 0;
    variable message : line;

    procedure apply{% for pin in f.inputs() %}{% if loop.first %}({% endif -%}
      {{ pin.helper }} : {{ pin.shape }}{% if loop.last %}){% else %}; {% endif %}
    {%- endfor %} is
    begin
    {%- for pin in f.inputs() %}
      {{ pin.signal }} <= {{ pin.helper }};
    {%- endfor %}
      wait for 4 ns;
    end procedure;
  {%- for pin in f.outputs() %}

    procedure {{ pin.helper }}(want{% if b.masked %}, care{% endif %} : {{ pin.shape }}) is
    begin
      {%- if b.masked %}
      if ({{ pin.signal }} and care) /= (want and care) then
      {%- else %}
      if {{ pin.signal }} /= want then
      {%- endif %}
        report "FAIL: cycle " & integer'image(cycle) & ": {{ pin.port }} is " &
            {%- if pin.is_bus %}
            image({{ pin.signal }}) & ", expected " & image(want) severity error;
            {%- else %}
            std_logic'image({{ pin.signal }}) & ", expected " & std_logic'image(want) severity error;
            {%- endif %}
        errors := errors + 1;
      end if;
    end procedure;
  {%- endfor %}

    procedure tick is
    begin
    {%- if !f.clocks().is_empty() %}
      wait for 1 ns;
      {%- for pin in f.clocks() %}
      {{ pin.signal }} <= '1';
      {%- endfor %}
      wait for 4 ns;
      {%- for pin in f.clocks() %}
      {{ pin.signal }} <= '0';
      {%- endfor %}
    {%- endif %}
      wait for 1 ns;
      cycle := cycle + 1;
    end procedure;
  begin
  {%- for cycle in b.cycles %}
    {%- if let Some(remark) = cycle.remark %}
    -- {{ remark }}
    {%- endif %}
    apply{% if !cycle.inputs.is_empty() %}({{ cycle.inputs }}){% endif %};
    {%- for (task, arguments) in cycle.checks %} {{ task }}({{ arguments }});{% endfor %}
    {%- if cycle.clocked %} tick;{% endif %}
  {%- endfor %}

    assert errors = 0 report "FAIL: " & integer'image(errors) & " mismatches" severity failure;
    write(message, string'("PASS"));
    writeline(output, message);
    wait;
  end process;

end architecture test;
