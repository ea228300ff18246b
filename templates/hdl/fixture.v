{%- for line in f.header.lines -%}
// {{ line }}
{% endfor %}
module {{ f.module }}_tb;
{% for pin in f.pins %}
  {% if system %}logic{% else if pin.is_input %}reg {% else %}wire{% endif %}
  {%- if pin.is_bus %} {{ pin.shape }}{% endif %} {{ pin.signal }}{% if pin.is_clock && !f.has_falling_edges %} = 1'b0{% endif %};
{%- endfor %}

  {{ f.module }} dut (
  {%- for pin in f.pins %}
    .{{ pin.port }}({{ pin.signal }}){% if !loop.last %},{% endif %}
  {%- endfor %}
  );
