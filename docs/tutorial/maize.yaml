apiVersion: soilfield.dev/v1alpha1
kind: SoilField
metadata:
  name: maize
spec:
  timeZone: Africa/Nairobi
  location: {latitude: -0.72, longitude: 36.43, elevationMeters: 1900}
  soil:
    depthMeters: 1
    layers: [{bottomMeters: 1, texture: Loam}]
  crop: {name: Maize, planted: "2025-04-05"}
  surface:
    rain: {key: "Rain (mm)", unit: mm}
  weather:
    airTemperature: {key: "Air temp (C)", unit: celsius}
    humidity: {key: "Humidity (%)", unit: percent}
    windSpeed: {key: "Wind speed (km/h)", unit: km/h, heightMeters: 2}
    solarRadiation: {key: "Solar (W/m2)", unit: W/m2}
  irrigationSystem:
    areaHectares: 2
    rateMmPerHour: 10
    efficiency: 0.85
    maxDoseMm: 25
    days: [Mon, Wed, Fri]
  pods: {spares: 1}
  sensors:
  - name: at-15cm
    node: probe-1
    depthMeters: 0.15
    moisture: {key: "VWC 15 cm (%)", unit: percent}
  - name: at-50cm
    node: probe-1
    depthMeters: 0.5
    moisture: {key: "VWC 50 cm (%)", unit: percent}
