{%- macro keepers(registers) -%}
"{% for it in registers %}{% if !loop.first %} {% endif %}${prefix}{{ it.name }}{% if it.is_vector %}\[*\]{% endif %}{% endfor %}"
{%- endmacro -%}

{%- for line in v.header.lines -%}
# {{ line }}
{% endfor -%}
#
# For Intel Quartus. Read it after the clocks are defined. It constrains each instance of
# {{ v.module }} on its own, or the top level if there is none.

proc {{ v.module }}_bound {senders receivers is_word} {
  if {$is_word} {
    set_max_skew -from $senders -to $receivers \
        -get_skew_value_from_clock_period min_clock_period -skew_value_multiplier 0.8
  }
  set_net_delay -from $senders -to $receivers -max \
      -get_value_from_clock_period min_clock_period -value_multiplier 0.8
  # This one counts the logic on the way too, but not every Quartus has it.
  if {[info commands set_data_delay] ne ""} {
    set_data_delay -from $senders -to $receivers \
        -get_value_from_clock_period min_clock_period -value_multiplier 1
  }
  # The bounds above stand in for the setup and hold checks, which these two relax.
  set_max_delay -from $senders -to $receivers 100
  set_min_delay -from $senders -to $receivers -100
}

proc {{ v.module }}_constrain {prefix} {
{%- for crossing in v.crossings %}
{%- if !loop.first %}
{% endif %}
  # {{ crossing }}
  {%- if crossing.receivers.is_empty() %}
  # This ends at no register of the module, so bound it in your own constraints.
  {%- else if let Some(memory) = crossing.memory %}
  # Block RAM has no such path. The patterns are for words in registers, and in an inferred RAM.
  set senders [get_keepers -nowarn \
      "${prefix}{{ memory }}~* ${prefix}{{ memory }}\[*\] ${prefix}{{ memory }}_rtl_*"]
  set receivers [get_registers -nowarn {% call keepers(crossing.receivers.as_slice()) %}{% endcall %}]
  if {[get_collection_size $senders] != 0 && [get_collection_size $receivers] != 0} {
    {{ v.module }}_bound $senders $receivers {{ crossing.is_word }}
  }
  {%- else %}
  set senders [get_registers {% call keepers(crossing.senders.as_slice()) %}{% endcall %}]
  set receivers [get_registers {% call keepers(crossing.receivers.as_slice()) %}{% endcall %}]
  {{ v.module }}_bound $senders $receivers {{ crossing.is_word }}
  {%- endif %}
{%- endfor %}
}

set {{ v.module }}_instances [get_entity_instances -nowarn {{ v.module }}]
if {[llength ${{ v.module }}_instances] == 0} {
  {{ v.module }}_constrain ""
}
foreach {{ v.module }}_instance ${{ v.module }}_instances {
  {{ v.module }}_constrain [string trimleft "${{ v.module }}_instance|" |]
}
