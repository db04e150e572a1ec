package podapi

// The metrics of a pod. Every series has the labels "field" and "sensor", which
// name the pod. Further labels are listed with each; their values come from the
// spec or from a fixed set, never from a message.
//
// All pods of a field hold the same estimate. To keep the number of series down,
// only the pod that coordinates the rounds exports the metrics of the first group.
const (
	// MetricMoisture has depth_meters, and bound: value, low or high.
	MetricMoisture = "soilfield_moisture_ratio"
	// MetricParameter has layer (from 0), bound, and parameter: thetaS, thetaR,
	// alphaPerMeter, shapeN or kSatMetersPerSecond.
	MetricParameter = "soilfield_parameter"
	// MetricRootZoneWater has level: current, full or refill.
	MetricRootZoneWater = "soilfield_root_zone_water_meters"
	MetricConverged     = "soilfield_converged"
	MetricDisagreement  = "soilfield_disagreement_ratio"
)

// The metrics that every pod exports.
const (
	// MetricSensorState has state: Healthy, Silent or Faulty. It is 1 for the
	// state of the pod's own sensor, and 0 for the others.
	MetricSensorState   = "soilfield_sensor_state"
	MetricEstimateTime  = "soilfield_estimate_timestamp_seconds"
	MetricNewestReading = "soilfield_newest_reading_timestamp_seconds"
	// MetricReadings has outcome: stored, repeated or refused. It counts the
	// values that entered through this pod.
	MetricReadings = "soilfield_readings_total"
	// MetricRefused has reason. It also counts the values that are stored but set aside.
	MetricRefused = "soilfield_readings_refused_total"
	// MetricStepSeconds is a histogram of the time to solve a step, rounds included.
	MetricStepSeconds      = "soilfield_step_duration_seconds"
	MetricRewinds          = "soilfield_rewinds_total"
	MetricPeersUnreachable = "soilfield_peers_unreachable"
	MetricSingleCopy       = "soilfield_single_copy"
	MetricStoreBytes       = "soilfield_store_bytes"
	MetricStoreFailing     = "soilfield_store_failing"
	// MetricBrokerConnected is exported only by fields that have a broker.
	MetricBrokerConnected = "soilfield_broker_connected"
)
