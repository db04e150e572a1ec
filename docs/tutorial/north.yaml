apiVersion: soilfield.dev/v1alpha1
kind: SoilField
metadata:
  name: north
spec:
  timeZone: Europe/Berlin
  soil:
    depthMeters: 1
    layers: [{bottomMeters: 1, texture: Loam}]
  crop: {rootDepthMeters: 0.6}
  surface:
    rain: {key: "Rain (mm)", unit: mm}
    referenceET: {key: "ET0 (mm)", unit: mm}
  pods: {spares: 1}
  sensors:
  - name: at-10cm
    node: probe-1
    depthMeters: 0.1
    moisture: {key: "VWC 10 cm (%)", unit: percent}
  - name: at-30cm
    node: probe-1
    depthMeters: 0.3
    moisture: {key: "VWC 30 cm (%)", unit: percent}
    head: {key: "Tension 30 cm (kPa)", unit: kPa, suction: true}
  - name: at-60cm
    node: probe-1
    depthMeters: 0.6
    moisture: {key: "VWC 60 cm (%)", unit: percent}
