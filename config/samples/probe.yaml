# A simulated field with one probe that measures at five depths. Applying it is enough to get an estimate.
# The five sensors share the pod of their node. A spare holds a second copy of the readings, and takes
# over while that pod is down.
apiVersion: soilfield.dev/v1alpha1
kind: SoilField
metadata:
  name: probe
spec:
  soil:
    depthMeters: 1.2
    layers:
    - {bottomMeters: 1.2, texture: Loam}
  crop: {rootDepthMeters: 0.7}
  surface:
    irrigation: {key: irrigation_mm}
    referenceET: {key: et0_mm}
  pods: {spares: 1}
  sensors:
  - {name: at-10cm, node: probe-1, depthMeters: 0.1, moisture: {key: theta_10cm}}
  - {name: at-30cm, node: probe-1, depthMeters: 0.3, moisture: {key: theta_30cm}}
  - {name: at-50cm, node: probe-1, depthMeters: 0.5, moisture: {key: theta_50cm}}
  - {name: at-70cm, node: probe-1, depthMeters: 0.7, moisture: {key: theta_70cm}}
  - {name: at-90cm, node: probe-1, depthMeters: 0.9, moisture: {key: theta_90cm}}
  tuning:
    dmhe: {period: 1h}
  # The true soil, which the estimator never sees. Remove this to use real sensors.
  simulation:
    initialHeadMeters: -1.5
    layers:
    - {thetaS: 0.41, thetaR: 0.07, alphaPerMeter: 2.4, shapeN: 1.48, kSatMetersPerSecond: 2.5e-6}
    irrigation:
    - {start: "04:00", duration: 8h, amountMm: 30, days: [Mon]}
    referenceETMmPerDay: 4
    historyDays: 30
    interval: 30m
