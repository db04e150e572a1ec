groups:
- name: soilfield.operator
  rules:
  - alert: SoilFieldOperatorDown
    expr: absent(controller_runtime_reconcile_total{controller="soilfield"})
    for: 15m
    labels: {severity: warning}
    annotations:
      summary: No SoilField operator is running
      description: Pods go on ingesting and estimating, but status is not written, edits wait and certificates are not renewed.
  - alert: SoilFieldStalled
    expr: max by (namespace, field) (soilfield_condition{type="Stalled"}) == 1
    for: 5m
    labels: {severity: warning}
    annotations:
      summary: "Field {{ $labels.namespace }}/{{ $labels.field }} needs a person"
      description: Its Stalled condition says what to change.
  - alert: SoilFieldNotReady
    expr: |
      max by (namespace, field) (soilfield_condition{type="Ready"}) == 0
      unless on (namespace, field) soilfield_condition{type="Stalled"} == 1
    for: 30m
    labels: {severity: warning}
    annotations:
      summary: "Field {{ $labels.namespace }}/{{ $labels.field }} is not ready"
      description: Its Ready condition names the pod and the cause.
  - alert: SoilFieldStale
    expr: max by (namespace, field) (soilfield_condition{type="Fresh"}) == 0
    for: 1h
    labels: {severity: warning}
    annotations:
      summary: "Field {{ $labels.namespace }}/{{ $labels.field }} has no recent estimate"
      description: Check that readings arrive. No irrigation advice is given meanwhile.

- name: soilfield.readings
  rules:
  - alert: SoilFieldReadingsLost
    expr: max by (namespace, field) (soilfield_condition{type="ReadingsLost"}) == 1
    labels: {severity: critical}
    annotations:
      summary: "Field {{ $labels.namespace }}/{{ $labels.field }} holds fewer readings than it did"
      description: Its ReadingsLost condition says how many, and how to restore them or accept the loss.
  - alert: SoilFieldStoreFailing
    expr: max by (namespace, field, sensor) (soilfield_store_failing) == 1
    for: 5m
    labels: {severity: critical}
    annotations:
      summary: "Pod {{ $labels.sensor }} of {{ $labels.namespace }}/{{ $labels.field }} cannot store readings"
      description: Its volume is full or failing, and network servers do not send a refused reading again.
  - alert: SoilFieldBrokerDisconnected
    expr: max by (namespace, field) (soilfield_broker_connected) == 0
    for: 10m
    labels: {severity: critical}
    annotations:
      summary: "No pod of {{ $labels.namespace }}/{{ $labels.field }} is subscribed to its broker"
      description: Uplinks that are published at QoS 0 meanwhile are lost.
  - alert: SoilFieldReadingsRefused
    expr: |
      sum by (namespace, field) (increase(soilfield_readings_total{outcome="refused"}[1h]))
      > 0.1 * sum by (namespace, field) (increase(soilfield_readings_total[1h]))
    for: 2h
    labels: {severity: warning}
    annotations:
      summary: "Field {{ $labels.namespace }}/{{ $labels.field }} refuses over a tenth of its readings"
      description: status.readings.problems says why.
  - alert: SoilFieldSingleCopy
    # A field with one pod never has a second copy.
    expr: |
      max by (namespace, field) (soilfield_single_copy) == 1
      and on (namespace, field) soilfield_peers_unreachable > 0
    for: 30m
    labels: {severity: warning}
    annotations:
      summary: "Field {{ $labels.namespace }}/{{ $labels.field }} holds readings on one volume only"
      description: They are copied as soon as a second pod can be reached.

- name: soilfield.soil
  rules:
  - alert: SoilFieldSensorFaulty
    expr: max by (namespace, field, sensor) (soilfield_sensor_state{state="Faulty"}) == 1
    for: 1h
    labels: {severity: warning}
    annotations:
      summary: "Sensor {{ $labels.sensor }} of {{ $labels.namespace }}/{{ $labels.field }} is left out of the estimate"
      description: status.sensors gives the reason. The sensor is taken back when it recovers.
  - alert: SoilFieldSensorSilent
    expr: max by (namespace, field, sensor) (soilfield_sensor_state{state="Silent"}) == 1
    for: 6h
    labels: {severity: warning}
    annotations:
      summary: "Sensor {{ $labels.sensor }} of {{ $labels.namespace }}/{{ $labels.field }} sends no readings"
      description: Check its battery and its link.
  - alert: SoilFieldRefillLevelReached
    expr: |
      max by (namespace, field) (soilfield_root_zone_water_meters{level="current"})
      <= max by (namespace, field) (soilfield_root_zone_water_meters{level="refill"})
      and on (namespace, field) soilfield_condition{type="Fresh"} == 1
    for: 1h
    labels: {severity: info}
    annotations:
      summary: "The root zone of {{ $labels.namespace }}/{{ $labels.field }} is at its refill level"
      description: status.advice gives the depth of water that refills it.
