package v1alpha1

import (
	"fmt"
	"regexp"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/util/validation/field"

	"github.com/soilfield/soilfield/internal/schema"
)

// SoilField is one soil column with its sensors. The operator runs an estimator pod for each
// sensor node, and reports the soil's parameters and its moisture at every depth.
//
// +kubebuilder:object:root=true
// +kubebuilder:resource:shortName=sf
// +kubebuilder:subresource:status
// +kubebuilder:printcolumn:name="Ready",type=string,JSONPath=`.status.conditions[?(@.type=="Ready")].status`
// +kubebuilder:printcolumn:name="Converged",type=string,JSONPath=`.status.conditions[?(@.type=="Converged")].status`
// +kubebuilder:printcolumn:name="Theta-S",type=number,JSONPath=`.status.brief.thetaS`,description="The top layer's saturated moisture, in m³/m³"
// +kubebuilder:printcolumn:name="Theta-R",type=number,JSONPath=`.status.brief.thetaR`,description="The top layer's residual moisture, in m³/m³"
// +kubebuilder:printcolumn:name="Alpha",type=number,JSONPath=`.status.brief.alphaPerMeter`,description="The top layer's van Genuchten alpha, in 1/m"
// +kubebuilder:printcolumn:name="N",type=number,JSONPath=`.status.brief.shapeN`,description="The top layer's van Genuchten n"
// +kubebuilder:printcolumn:name="K-Sat",type=number,JSONPath=`.status.brief.kSatMetersPerSecond`,description="The top layer's saturated conductivity, in m/s"
// +kubebuilder:printcolumn:name="Estimate",type=date,JSONPath=`.status.estimateTime`,description="The time that the estimate is for"
// +kubebuilder:printcolumn:name="Fresh",type=string,JSONPath=`.status.conditions[?(@.type=="Fresh")].status`
// +kubebuilder:printcolumn:name="Advice",type=string,JSONPath=`.status.brief.advice`
// +kubebuilder:printcolumn:name="Pods",type=string,priority=1,JSONPath=`.status.pods`
// +kubebuilder:printcolumn:name="Simulated",type=boolean,priority=1,JSONPath=`.status.simulated`
// +kubebuilder:printcolumn:name="Age",type=date,priority=1,JSONPath=`.metadata.creationTimestamp`
// +kubebuilder:printcolumn:name="Status",type=string,priority=1,JSONPath=`.status.conditions[?(@.type=="Ready")].message`
// +kubebuilder:validation:XValidation:rule="self.metadata.name.matches('^[a-z]([-a-z0-9]{0,54}[a-z0-9])?$')",message="metadata.name must be at most 56 lower-case letters, digits and hyphens, start with a letter and not end with a hyphen, because it names the Service <name>-ingest"
type SoilField struct {
	metav1.TypeMeta   `json:",inline"`
	metav1.ObjectMeta `json:"metadata,omitempty"`

	// Spec describes the soil, its sensors and how their readings arrive.
	Spec SoilFieldSpec `json:"spec"`

	// Status is the latest estimate and the health of the pods that make it.
	// +kubebuilder:default={}
	// +optional
	Status SoilFieldStatus `json:"status,omitempty,omitzero"`
}

// SoilFieldList is a list of SoilFields.
// +kubebuilder:object:root=true
type SoilFieldList struct {
	metav1.TypeMeta `json:",inline"`
	metav1.ListMeta `json:"metadata,omitempty"`
	Items           []SoilField `json:"items"`
}

// SoilFieldSpec describes a field.
// +kubebuilder:validation:XValidation:rule="self.sensors.all(s, s.depthMeters <= self.soil.depthMeters)",fieldPath=".sensors",message="every depthMeters must be within soil.depthMeters, in metres"
// +kubebuilder:validation:XValidation:rule="!has(self.crop) || (!has(self.crop.rootDepthMeters) || self.crop.rootDepthMeters <= self.soil.depthMeters) && (!has(self.crop.stages) || self.crop.stages.all(s, !has(s.rootDepthMeters) || s.rootDepthMeters <= self.soil.depthMeters))",fieldPath=".crop",message="every rootDepthMeters must be within soil.depthMeters, in metres"
// +kubebuilder:validation:XValidation:rule="!has(self.simulation) || self.simulation.layers.size() == (has(self.soil.layers) && self.soil.layers.size() > 0 ? self.soil.layers.size() : 1)",fieldPath=".simulation.layers",message="must have one item for each layer of the soil"
// +kubebuilder:validation:XValidation:rule="!has(self.tuning) || !has(self.tuning.method) || self.tuning.method != 'Published' || (!has(self.soil.layers) || self.soil.layers.size() <= 1) && self.sensors.all(s, has(s.moisture) && has(s.head))",fieldPath=".tuning.method",message="Published needs one layer, and both moisture and head at every sensor; use Adaptive for this field"
// +kubebuilder:validation:XValidation:rule="(has(self.storage) && has(self.storage.ephemeral) && self.storage.ephemeral) == (has(oldSelf.storage) && has(oldSelf.storage.ephemeral) && oldSelf.storage.ephemeral)",fieldPath=".storage.ephemeral",message="cannot change, since readings would be lost; export them to a new field"
// +kubebuilder:validation:XValidation:rule="self.sensors.exists(s, oldSelf.sensors.exists(o, o.name == s.name)) || !(has(self.storage) && has(self.storage.ephemeral) && self.storage.ephemeral)",fieldPath=".sensors",message="with ephemeral storage, an edit must keep one sensor's name, since only the running pods hold the readings"
// +kubebuilder:validation:XValidation:rule="has(self.location) || !has(self.weather)",fieldPath=".location",message="is required with weather"
// +kubebuilder:validation:XValidation:rule="!has(self.surface) || !has(self.surface.irrigation) || !has(self.surface.irrigation.unit) || !(self.surface.irrigation.unit in ['liters', 'cubicMeters', 'gallons']) || has(self.irrigationSystem) && has(self.irrigationSystem.areaHectares)",fieldPath=".irrigationSystem.areaHectares",message="is required for irrigation that is logged as a volume"
// +kubebuilder:validation:XValidation:rule="!has(self.surface) || !has(self.surface.irrigation) || !has(self.surface.irrigation.unit) || !(self.surface.irrigation.unit in ['seconds', 'minutes', 'hours']) || has(self.irrigationSystem) && (has(self.irrigationSystem.rateMmPerHour) || has(self.irrigationSystem.flowLitersPerMinute))",fieldPath=".irrigationSystem.rateMmPerHour",message="is required for irrigation that is logged as a running time, unless flowLitersPerMinute is given"
type SoilFieldSpec struct {
	// TimeZone is the IANA zone, such as Europe/Berlin, of schedules, of crop dates and of
	// readings whose times carry no zone. Without it, schedules and dates are in UTC, and such
	// readings are refused. For a logger that stays on standard time, use a zone such as
	// Etc/GMT+7, which is seven hours behind UTC.
	// +kubebuilder:validation:MaxLength=64
	// +kubebuilder:validation:XValidation:rule="self.matches('^[A-Z][-+A-Za-z0-9_/]*$') && self != 'Local' && timestamp('2025-01-01T00:00:00Z').getHours(self) >= 0",message="must be an IANA time zone, such as Europe/Berlin"
	// +optional
	TimeZone string `json:"timeZone,omitempty"`

	// Coordinates say where the field lies. Weather needs them.
	// +optional
	Coordinates *Location `json:"location,omitempty"`

	// Soil is the column whose moisture is estimated.
	Soil Soil `json:"soil"`

	// Crop is what grows on the field. Without it, the soil is bare.
	// +optional
	Crop *Crop `json:"crop,omitempty"`

	// Surface says where rain, irrigation and reference evapotranspiration are read.
	// One that is not declared is zero, except evapotranspiration under a crop, which is learnt.
	// +optional
	Surface *Surface `json:"surface,omitempty"`

	// Weather gives reference evapotranspiration from a station's raw readings, and can take forecasts
	// and gaps in the past from the operator's weather service.
	// +optional
	Weather *Weather `json:"weather,omitempty"`

	// IrrigationSystem describes the equipment, so that the advice comes with a plan that it can follow.
	// +optional
	IrrigationSystem *IrrigationSystem `json:"irrigationSystem,omitempty"`

	// Sensors are the 1 to 32 depths at which the soil is measured. Each gets an estimator pod, or shares that of its node.
	// +kubebuilder:validation:XValidation:rule="self.all(a, !has(a.nodeSelector) || self.all(b, !has(b.nodeSelector) || (has(a.node) ? a.node : a.name) != (has(b.node) ? b.node : b.name) || a.nodeSelector.all(k, !(k in b.nodeSelector) || a.nodeSelector[k] == b.nodeSelector[k])))",message="sensors of one node share a pod, so their nodeSelectors must not give one label different values"
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=32
	// +listType=map
	// +listMapKey=name
	Sensors []Sensor `json:"sensors"`

	// Files settles what is ambiguous in files of readings.
	// +optional
	Files *Files `json:"files,omitempty"`

	// MQTT subscribes the field to a broker. Readings are also always taken over HTTP.
	// +optional
	MQTT *MQTT `json:"mqtt,omitempty"`

	// Ingest sets the token for HTTP, and how long the field waits for readings.
	// +optional
	Ingest *Ingest `json:"ingest,omitempty"`

	// Tuning chooses the method and its values. The default needs no tuning.
	// +optional
	Tuning *Tuning `json:"tuning,omitempty"`

	// Advice sets the levels that irrigation advice works to. By default they come from the learnt soil.
	// +optional
	Advice *IrrigationLevels `json:"advice,omitempty"`

	// Simulation makes a simulated soil stand in for real sensors.
	// +optional
	Simulation *Simulation `json:"simulation,omitempty"`

	// Suspend stops the operator from creating, changing or restarting anything of this field.
	// Running pods go on ingesting and estimating, their certificate is still renewed, and
	// status is still written. Default false.
	// +optional
	Suspend bool `json:"suspend,omitempty"`

	// Pods sets the spares, resources, placement and labels of the estimator pods.
	// +optional
	Pods *Pods `json:"pods,omitempty"`

	// Storage sets where readings are kept, and for how long.
	// +optional
	Storage *Storage `json:"storage,omitempty"`

	// NetworkPolicy, if present, limits who may connect to the field's pods.
	// +optional
	NetworkPolicy *NetworkPolicy `json:"networkPolicy,omitempty"`
}

var zonePattern = regexp.MustCompile(`^[A-Z][-+A-Za-z0-9_/]*$`)

// Location returns the field's time zone, which is UTC if none is declared.
// A program that may run without the system's zone files imports time/tzdata.
func (s *SoilFieldSpec) Location() (*time.Location, error) {
	if s.TimeZone != "" && (s.TimeZone == "Local" || !zonePattern.MatchString(s.TimeZone)) {
		return nil, fmt.Errorf("unknown time zone %s", s.TimeZone)
	}
	return time.LoadLocation(s.TimeZone)
}

// Validate returns the reasons for which the API server would refuse to create f.
func (f *SoilField) Validate() field.ErrorList {
	return schema.Validate(map[string]any{"metadata": map[string]string{"name": f.Name}, "spec": &f.Spec})
}
