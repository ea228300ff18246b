  dut : entity work.{{ f.module }}
  {%- if !f.pins.is_empty() %}
    port map (
    {%- for pin in f.pins %}
      {{ pin.port }} => {{ pin.signal }}{% if !loop.last %},{% endif %}
    {%- endfor %}
    )
  {%- endif %};
