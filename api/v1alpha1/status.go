package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// The types of condition. The first three follow kstatus.
const (
	// ConditionReady says that the pods run this spec, see each other and hold the same readings. It does not wait for data.
	ConditionReady = "Ready"
	// ConditionReconciling is present while the field is on its way to Ready.
	ConditionReconciling = "Reconciling"
	// ConditionStalled is present while the field cannot become Ready until a person acts.
	ConditionStalled = "Stalled"
	// ConditionConverged says that the nodes agree and that data, not the prior, has settled the parameters.
	ConditionConverged = "Converged"
	// ConditionFresh says that the estimate is recent by the wall clock.
	ConditionFresh = "Fresh"
	// ConditionReadingsLost is present while the field holds fewer readings than it did, and retention does not explain that.
	ConditionReadingsLost = "ReadingsLost"
	// ConditionSuspended is present while spec.suspend is true.
	ConditionSuspended = "Suspended"
)

// ExpectReadingsAnnotation is the one thing that the operator writes to a field's metadata: its name and the time
// of its oldest reading. A backup keeps that, though it drops status, so a restored field can tell whether its
// readings returned. Removing it accepts a loss.
const ExpectReadingsAnnotation = "soilfield.dev/expect-readings"

// SoilFieldStatus is the latest estimate and the health of the pods that make it.
type SoilFieldStatus struct {
	// ObservedGeneration is the generation of the spec that the operator last acted on, or -1 before the first.
	// +kubebuilder:default=-1
	// +optional
	ObservedGeneration int64 `json:"observedGeneration,omitempty"`

	// Conditions are Ready, Reconciling, Stalled, Converged, Fresh, ReadingsLost and Suspended.
	// +listType=map
	// +listMapKey=type
	// +optional
	Conditions []metav1.Condition `json:"conditions,omitempty"`

	// Pods is the number of ready pods over the number that the spec asks for, spares included, such as 3/4.
	// +optional
	Pods string `json:"pods,omitempty"`

	// MissingPeers names the pods that take no part in the estimate, by their node or as spares. The others stand in for them.
	// +listType=atomic
	// +optional
	MissingPeers []string `json:"missingPeers,omitempty"`

	// SingleCopy says that some readings are held by one pod only, and would go with its volume.
	// +optional
	SingleCopy bool `json:"singleCopy,omitempty"`

	// Simulated says that the readings come from spec.simulation, and not from real sensors.
	// +optional
	Simulated bool `json:"simulated,omitempty"`

	// EstimateTime is the time that the estimate is for, on the readings' clock.
	// +optional
	EstimateTime *metav1.Time `json:"estimateTime,omitempty"`

	// Layers are the estimated parameters of each layer, from the surface down.
	// +listType=atomic
	// +optional
	Layers []LayerStatus `json:"layers,omitempty"`

	// Profile is the estimated state at the centre of each compartment, from the surface down.
	// +listType=atomic
	// +optional
	Profile []ProfilePoint `json:"profile,omitempty"`

	// Disagreement is how far the nodes differ in moisture, in m³/m³. Under Adaptive it is
	// the most by which leaving one node out would move the model's profile. Under
	// Published it is the largest difference between two nodes' estimates.
	// +optional
	Disagreement *float64 `json:"disagreement,omitempty"`

	// ModelError is how far the model has lately lain from the probes, as a root mean
	// square in m³/m³. Under Adaptive it is that at the worst probe, and the profile follows
	// the probes all the same. Above 0.0035 the soil's parameters are effective ones and not the soil's own.
	// +optional
	ModelError *float64 `json:"modelError,omitempty"`

	// Sensors say whether each sensor's readings are used, in the order of the spec.
	// +listType=atomic
	// +optional
	Sensors []SensorStatus `json:"sensors,omitempty"`

	// Mismatch is the latest recent time at which the probes saw more or less water than was logged.
	// +optional
	Mismatch *Mismatch `json:"mismatch,omitempty"`

	// Crop is the stage of a named crop.
	// +optional
	Crop *CropStatus `json:"crop,omitempty"`

	// Weather says where the reference evapotranspiration of a field with spec.weather comes from.
	// +optional
	Weather *WeatherStatus `json:"weather,omitempty"`

	// Season is the water that has entered and left the soil this season.
	// +optional
	Season *Season `json:"season,omitempty"`

	// Advice says when and how much to irrigate.
	// +optional
	Advice *Advice `json:"advice,omitempty"`

	// Readings counts the values that were stored, repeated and refused.
	// +optional
	Readings *ReadingCounts `json:"readings,omitempty"`

	// Record describes the readings that the field is known to have held. Holding fewer is a loss.
	// +optional
	Record *Record `json:"record,omitempty"`

	// Brief holds short forms of the top layer's parameters and of the advice, for kubectl's columns.
	// +optional
	Brief *Brief `json:"brief,omitempty"`
}

// Record describes a field's readings at the last time that none was missing.
type Record struct {
	// Count is the number of values.
	Count int64 `json:"count"`
	// OldestTime is the time of the first.
	OldestTime metav1.MicroTime `json:"oldestTime"`
	// NewestTime is the time of the last.
	NewestTime metav1.MicroTime `json:"newestTime"`
}

// Brief is for people to read. Programs should use layers and advice, which are not rounded or abbreviated.
type Brief struct {
	// ThetaS is the moisture at saturation, in m³/m³.
	// +optional
	ThetaS *float64 `json:"thetaS,omitempty"`
	// ThetaR is the residual moisture, in m³/m³.
	// +optional
	ThetaR *float64 `json:"thetaR,omitempty"`
	// AlphaPerMeter is van Genuchten's α, in 1/m.
	// +optional
	AlphaPerMeter *float64 `json:"alphaPerMeter,omitempty"`
	// ShapeN is van Genuchten's n, which has no unit.
	// +optional
	ShapeN *float64 `json:"shapeN,omitempty"`
	// KSatMetersPerSecond is the saturated conductivity, in m/s.
	// +optional
	KSatMetersPerSecond *float64 `json:"kSatMetersPerSecond,omitempty"`
	// Advice is the advice's summary, such as "24mm in 3d".
	// +optional
	Advice string `json:"advice,omitempty"`
}

// LayerStatus holds one layer's estimated parameters.
type LayerStatus struct {
	// BottomMeters is the depth at which the layer ends, in metres.
	BottomMeters float64 `json:"bottomMeters"`

	// Beta holds the parameters of the retention curve.
	// +optional
	Beta *Beta `json:"beta,omitempty"`

	// KSatMetersPerSecond is the saturated conductivity, in m/s. Published has none until its retention curve has converged.
	// +optional
	KSatMetersPerSecond *Estimated `json:"kSatMetersPerSecond,omitempty"`
}

// Beta holds the parameters of van Genuchten's retention curve.
type Beta struct {
	// ThetaS is the moisture at saturation, in m³/m³.
	ThetaS Estimated `json:"thetaS"`
	// ThetaR is the residual moisture, in m³/m³.
	ThetaR Estimated `json:"thetaR"`
	// AlphaPerMeter is van Genuchten's α, in 1/m.
	AlphaPerMeter Estimated `json:"alphaPerMeter"`
	// ShapeN is van Genuchten's n, which has no unit.
	ShapeN Estimated `json:"shapeN"`
}

// Estimated is a value with its 90% interval. Published gives no interval.
type Estimated struct {
	// Value is the best estimate.
	Value float64 `json:"value"`
	// Low is the lower end of the 90% interval.
	// +optional
	Low *float64 `json:"low,omitempty"`
	// High is the upper end of the 90% interval.
	// +optional
	High *float64 `json:"high,omitempty"`
}

// ProfilePoint is the soil's state at one depth.
type ProfilePoint struct {
	// DepthMeters is the depth below the surface, in metres.
	DepthMeters float64 `json:"depthMeters"`
	// Moisture is the volumetric water content, in m³/m³.
	Moisture float64 `json:"moisture"`
	// Low is the lower end of the moisture's 90% interval, in m³/m³.
	// +optional
	Low *float64 `json:"low,omitempty"`
	// High is the upper end of the moisture's 90% interval, in m³/m³.
	// +optional
	High *float64 `json:"high,omitempty"`
	// HeadMeters is the pressure head, in metres of water. It is negative in unsaturated soil.
	HeadMeters float64 `json:"headMeters"`
}

// SensorState says whether a sensor's readings are used.
type SensorState string

// The states of a sensor.
const (
	SensorHealthy SensorState = "Healthy"
	SensorSilent  SensorState = "Silent"
	SensorFaulty  SensorState = "Faulty"
)

// SensorStatus is the state of one sensor.
type SensorStatus struct {
	// Name is the sensor's name in the spec.
	Name string `json:"name"`
	// State is Healthy, Silent where readings have stopped, or Faulty where they are left out.
	State SensorState `json:"state"`
	// Reason says in one word why the sensor is not Healthy, such as Stuck or Frozen.
	// +optional
	Reason string `json:"reason,omitempty"`
	// Message explains the reason.
	// +optional
	Message string `json:"message,omitempty"`
	// LastReadingTime is the time of the sensor's newest reading.
	// +optional
	LastReadingTime *metav1.Time `json:"lastReadingTime,omitempty"`
	// Parameters are this node's own estimate for the layer that it sits in.
	// +optional
	Parameters *NodeParameters `json:"parameters,omitempty"`
}

// NodeParameters are one node's estimate of its layer's parameters.
type NodeParameters struct {
	// ThetaS is the moisture at saturation, in m³/m³.
	ThetaS float64 `json:"thetaS"`
	// ThetaR is the residual moisture, in m³/m³.
	ThetaR float64 `json:"thetaR"`
	// AlphaPerMeter is van Genuchten's α, in 1/m.
	AlphaPerMeter float64 `json:"alphaPerMeter"`
	// ShapeN is van Genuchten's n, which has no unit.
	ShapeN float64 `json:"shapeN"`
	// KSatMetersPerSecond is the saturated conductivity, in m/s, once there is an estimate of it.
	// +optional
	KSatMetersPerSecond float64 `json:"kSatMetersPerSecond,omitempty"`
}

// Mismatch is water that reached the soil beyond what was logged.
type Mismatch struct {
	// Start is when the probes began to differ from the log.
	Start metav1.Time `json:"start"`
	// End is when they last did.
	End metav1.Time `json:"end"`
	// DepthMm is the water that arrived less the water that was logged, in millimetres.
	DepthMm float64 `json:"depthMm"`
}
