<?xml version="1.0" encoding="utf-8"?>
<testsuites>
{% for target in targets %}
  {% set found = findings_in(target, "everyday") + (findings_in(target, "extreme") if fail_on == "any" else []) %}
  {% set failures = [] if passed else baseline.changes | selectattr("fails") | list if baseline else found %}
  {% set lost = baseline.lost_functions if baseline and not passed else [] %}
  <testsuite name="{{ target.label }}" tests="{{ target.functions | length + lost | length }}" failures="{{ failures | unique(true, "function") | list | length + lost | length }}" errors="0" skipped="0">
    <properties>
      <property name="seed" value="{{ seed }}"/>
      <property name="effort" value="{{ effort }}"/>
      <property name="tolerance" value="{{ tolerance }}"/>
    </properties>
    {% for function in target.functions %}
    {% set own = failures | selectattr("function", "eq", function.name) | list %}
    <testcase classname="{{ target.label }}" name="{{ function.name }}">
      {% if own %}
      <failure message="{{ change_line(own[0]) if baseline else finding_line(own[0]) }}">
        {% for failure in own %}
{{ change_line(failure) if baseline else failure.regime + ": " + finding_line(failure) }}
{{ details(failure.example) }}
{{ failure.example.reproducer }}

        {% endfor %}
      </failure>
      {% endif %}
      <system-out>{% for verdict, count in function.counts.items() if count %}{{ count }} {{ verdict }}{{ "" if loop.last else ", " }}{% endfor %}</system-out>
    </testcase>
    {% endfor %}
    {% for name in lost %}
    <testcase classname="{{ target.label }}" name="{{ name }}"><failure message="the function is gone"/></testcase>
    {% endfor %}
  </testsuite>
{% endfor %}
</testsuites>
