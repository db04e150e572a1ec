package v1alpha1

// Sensor is a moisture probe, a tensiometer or both, at one depth.
// +kubebuilder:validation:XValidation:rule="has(self.moisture) || has(self.head)",message="needs moisture, head or both"
type Sensor struct {
	// Name identifies the sensor within the field: at most 63 lower-case letters, digits and hyphens.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?$`
	// +kubebuilder:title="lower-case letters and digits, with hyphens between them"
	Name string `json:"name"`

	// Node names the device that carries the sensor, such as a probe with several depths. Sensors with the same
	// node share one pod. The default is the sensor's own name, so a node that is named after a sensor keeps that
	// sensor's pod and volume.
	// +kubebuilder:validation:MaxLength=63
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?$`
	// +kubebuilder:title="lower-case letters and digits, with hyphens between them"
	// +optional
	Node string `json:"node,omitempty"`

	// DepthMeters is the sensor's depth below the surface, in metres.
	// +kubebuilder:validation:Minimum=0.001
	// +kubebuilder:validation:Maximum=20
	// +kubebuilder:validation:XValidation:rule="self >= 0.001 && self <= 20.0",message="must be from 0.001 to 20 metres, not centimetres"
	DepthMeters float64 `json:"depthMeters"`

	// Moisture says where the probe's volumetric water content is read.
	// +optional
	Moisture *MoistureChannel `json:"moisture,omitempty"`

	// Head says where the tensiometer's pressure head is read.
	// +optional
	Head *HeadChannel `json:"head,omitempty"`

	// Temperature says where the soil's temperature is read. With it, readings from frozen soil are set aside.
	// +optional
	Temperature *TemperatureChannel `json:"temperature,omitempty"`

	// InitialGuess is where this sensor's estimate starts. By default it starts from its layer's texture or laboratory values.
	// +optional
	InitialGuess *InitialGuess `json:"initialGuess,omitempty"`

	// NodeSelector places this sensor's pod, for a sensor behind an edge node. It adds to pods.nodeSelector,
	// and to those of the node's other sensors, with which it must not conflict.
	// +optional
	NodeSelector Labels `json:"nodeSelector,omitempty"`
}

// InitialGuess is a first guess at the soil. It need not be physical: n may be below 1, and thetaR above thetaS.
type InitialGuess struct {
	// ThetaS is the moisture at saturation, in m³/m³.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1.5
	// +kubebuilder:validation:XValidation:rule="self >= 0.0 && self <= 1.5",message="must be from 0 to 1.5 m³/m³, not percent"
	// +optional
	ThetaS *float64 `json:"thetaS,omitempty"`

	// ThetaR is the residual moisture, in m³/m³.
	// +kubebuilder:validation:Minimum=0
	// +kubebuilder:validation:Maximum=1
	// +kubebuilder:validation:XValidation:rule="self >= 0.0 && self <= 1.0",message="must be from 0 to 1 m³/m³, not percent"
	// +optional
	ThetaR *float64 `json:"thetaR,omitempty"`

	// AlphaPerMeter is van Genuchten's α, in 1/m.
	// +kubebuilder:validation:Minimum=0.01
	// +kubebuilder:validation:Maximum=100
	// +kubebuilder:validation:XValidation:rule="self >= 0.01 && self <= 100.0",message="must be from 0.01 to 100 per metre, not per centimetre"
	// +optional
	AlphaPerMeter *float64 `json:"alphaPerMeter,omitempty"`

	// ShapeN is van Genuchten's n, which has no unit.
	// +kubebuilder:validation:Minimum=0.1
	// +kubebuilder:validation:Maximum=15
	// +kubebuilder:validation:XValidation:rule="self >= 0.1 && self <= 15.0",message="must be from 0.1 to 15 as van Genuchten's n itself, not its logarithm"
	// +optional
	ShapeN *float64 `json:"shapeN,omitempty"`

	// KSatMetersPerSecond is the saturated conductivity, in m/s.
	// +kubebuilder:validation:Minimum=1e-11
	// +kubebuilder:validation:Maximum=0.01
	// +kubebuilder:validation:XValidation:rule="self >= 1e-11 && self <= 0.01",message="must be from 1e-11 to 0.01 metres per second, not centimetres per day"
	// +optional
	KSatMetersPerSecond *float64 `json:"kSatMetersPerSecond,omitempty"`

	// HeadMeters is the pressure head throughout the column at the start, in metres.
	// +kubebuilder:validation:Minimum=-1000
	// +kubebuilder:validation:Maximum=0
	// +kubebuilder:validation:XValidation:rule="self >= -1000.0 && self <= 0.0",message="must be from -1000 to 0 metres of water, negative when unsaturated"
	// +optional
	HeadMeters *float64 `json:"headMeters,omitempty"`
}
