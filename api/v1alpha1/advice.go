package v1alpha1

import metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

// IrrigationLevels are the levels between which the grower keeps the root zone.
// A level that is left out is learnt, from the soil model or from the probes.
// +kubebuilder:validation:XValidation:rule="!has(self.fullMoisture) || !has(self.refillMoisture) || self.refillMoisture < self.fullMoisture",message="refillMoisture must be below fullMoisture"
// +kubebuilder:validation:XValidation:rule="!has(self.depletion) || !has(self.refillMoisture)",message="depletion and refillMoisture both set the refill level: give one"
type IrrigationLevels struct {
	// FullMoisture is the root zone's mean moisture when it is full, in m³/m³
	// (0.3, not 30). Default: the learnt field capacity.
	// +kubebuilder:validation:XValidation:rule="self >= 0.01 && self <= 1.0",message="must be from 0.01 to 1 m³/m³, not percent"
	// +optional
	FullMoisture *float64 `json:"fullMoisture,omitempty"`

	// RefillMoisture is the root zone's mean moisture at which to irrigate, in
	// m³/m³. Default: as set by depletion.
	// +kubebuilder:validation:XValidation:rule="self >= 0.01 && self <= 1.0",message="must be from 0.01 to 1 m³/m³, not percent"
	// +optional
	RefillMoisture *float64 `json:"refillMoisture,omitempty"`

	// Depletion is the share of the water between the full level and the wilting
	// point that the crop may use before irrigation is due (0.5, not 50).
	// Default: half, or less where the learnt soil would stress the crop sooner.
	// +kubebuilder:validation:XValidation:rule="self >= 0.05 && self <= 0.95",message="must be from 0.05 to 0.95 as a share, not percent"
	// +optional
	Depletion *float64 `json:"depletion,omitempty"`
}

// AdviceAction is what the grower is advised to do.
type AdviceAction string

// The actions.
const (
	// AdviceIrrigate says that the root zone reaches its refill level within a day.
	AdviceIrrigate AdviceAction = "Irrigate"
	// AdviceWait says that the root zone holds enough water for now.
	AdviceWait AdviceAction = "Wait"
	// AdviceWithheld says that the estimate cannot support advice.
	AdviceWithheld AdviceAction = "Withheld"
)

// Advice says when and how much to irrigate. It is advice only: nothing opens a valve.
type Advice struct {
	// Action is Irrigate when the root zone reaches its refill level within a day,
	// Wait when it does not, and Withheld when the estimate cannot support advice.
	Action AdviceAction `json:"action"`

	// Reason says why advice is withheld: NoCrop, NoEstimate, Stale, Unsettled,
	// LevelsCross or ForecastFailed.
	// +optional
	Reason string `json:"reason,omitempty"`

	// Summary is the advice in a few words, such as "24 mm in 3 days". Its days
	// count from status.estimateTime.
	// +optional
	Summary string `json:"summary,omitempty"`

	// Message is the advice in full, or what would let it be given.
	// +optional
	Message string `json:"message,omitempty"`

	// Caveat says that the estimate may lack some readings, because pods that could hold them are out of reach.
	// +optional
	Caveat string `json:"caveat,omitempty"`

	// RootZone is the water within reach of the roots, against its levels.
	// +optional
	RootZone *RootZone `json:"rootZone,omitempty"`

	// Refill is when the root zone reaches its refill level if it is not irrigated.
	// It is absent if even the earliest time lies beyond the forecast.
	// +optional
	Refill *RefillTime `json:"refill,omitempty"`

	// IrrigationMm is the depth of water, in mm, that refills the root zone without
	// draining past it: now if the action is Irrigate, and otherwise at refill.time.
	// It is at most 60 mm. It is what must reach the soil, so add the irrigation system's losses.
	// +optional
	IrrigationMm *float64 `json:"irrigationMm,omitempty"`

	// Plan holds the runs of the next 14 days, for a field with spec.irrigationSystem. The action
	// is then Irrigate if the first starts within a day.
	// +listType=atomic
	// +optional
	Plan []PlannedRun `json:"plan,omitempty"`

	// Stress is present if no plan within the system's limits keeps the root zone above its refill level.
	// +optional
	Stress *Stress `json:"stress,omitempty"`

	// Weather is what the forecast ran on: Forecast, one that was sent; Recent, the
	// last week's evapotranspiration and no rain; or ForecastThenRecent, where the
	// one that was sent does not cover all 14 days.
	// +optional
	Weather string `json:"weather,omitempty"`

	// Forecast is the root zone's water without irrigation, at status.estimateTime
	// and on each of the 14 days that follow. Its intervals leave out errors that move
	// the water and the levels alike, such as a probe's offset.
	// +listType=atomic
	// +optional
	Forecast []ForecastDay `json:"forecast,omitempty"`
}

// RootZone is the water between the surface and the depth of the roots.
type RootZone struct {
	// DepthMeters is the depth of the roots, in metres.
	DepthMeters float64 `json:"depthMeters"`

	RootZoneWater `json:",inline"`

	// FullMm is the water that the root zone holds when full, in mm.
	FullMm float64 `json:"fullMm"`

	// FullLowMm is the lower end of the full level's 90% interval, in mm. A level from the spec has none.
	// +optional
	FullLowMm *float64 `json:"fullLowMm,omitempty"`

	// FullHighMm is the upper end of the full level's 90% interval, in mm.
	// +optional
	FullHighMm *float64 `json:"fullHighMm,omitempty"`

	// FullFrom is what the full level mostly rests on: Soil, the learnt field capacity;
	// Probes, what the sensors have been seen to hold; or Spec.
	FullFrom string `json:"fullFrom"`

	// RefillMm is the water at which irrigation is due, in mm.
	RefillMm float64 `json:"refillMm"`

	// RefillLowMm is the lower end of the refill level's 90% interval, in mm.
	// +optional
	RefillLowMm *float64 `json:"refillLowMm,omitempty"`

	// RefillHighMm is the upper end of the refill level's 90% interval, in mm.
	// +optional
	RefillHighMm *float64 `json:"refillHighMm,omitempty"`

	// RefillFrom is what the refill level mostly rests on: Soil, Probes or Spec.
	RefillFrom string `json:"refillFrom"`
}

// RootZoneWater is a depth of water with its 90% interval.
type RootZoneWater struct {
	// WaterMm is the water in the root zone, in mm.
	WaterMm float64 `json:"waterMm"`

	// LowMm is the lower end of the water's 90% interval, in mm.
	// +optional
	LowMm *float64 `json:"lowMm,omitempty"`

	// HighMm is the upper end of the water's 90% interval, in mm.
	// +optional
	HighMm *float64 `json:"highMm,omitempty"`
}

// RefillTime is when the root zone reaches its refill level.
type RefillTime struct {
	// Time is the likeliest time. It is status.estimateTime if the level has been
	// reached, and absent if it lies beyond the forecast.
	// +optional
	Time *metav1.Time `json:"time,omitempty"`

	// Earliest is when the lower end of the forecast's interval reaches the level.
	Earliest metav1.Time `json:"earliest"`

	// Latest is when the upper end of the forecast's interval reaches the level. It
	// is absent if that lies beyond the forecast.
	// +optional
	Latest *metav1.Time `json:"latest,omitempty"`
}

// ForecastDay is the root zone's water at one time of the forecast.
type ForecastDay struct {
	// Time is the time that is forecast.
	Time metav1.Time `json:"time"`

	RootZoneWater `json:",inline"`
}
