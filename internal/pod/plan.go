package pod

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"hash/fnv"
	"slices"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/pod/rounds"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

const defaultStepWait = 30 * time.Second

// plan is a field's description, and all that follows from it alone.
type plan struct {
	podapi.Field
	config   estimator.Config
	channels *reading.Channels
	zone     *time.Location
	// pods are those that the spec asks for, and names holds their names.
	pods  []podapi.Pod
	names []string
	// name is this pod's, and self its index in pods, or -1 for a former pod.
	name string
	self int
	// spec and model are the digests that rounds.Setup describes. A former pod has spec 0.
	spec, model uint64
}

func newPlan(f podapi.Field, name string) (*plan, error) {
	p := &plan{Field: f, name: name, pods: podapi.Pods(&f.Spec), names: podapi.PodNames(&f.Spec)}
	if p.self = slices.Index(p.names, name); p.isFormer() && !slices.Contains(f.Former, name) {
		return nil, fmt.Errorf("the field has no node or spare %q", name)
	}
	var err error
	if p.zone, err = f.Spec.Location(); err != nil {
		return nil, err
	}
	if p.config, err = field.Config(&p.Spec); err != nil {
		return nil, err
	}
	if _, err = estimator.NewField(p.config); err != nil {
		return nil, err
	}
	if p.channels, err = reading.NewChannels(&p.Spec); err != nil {
		return nil, err
	}
	return p, p.digest(estimator.Revision)
}

// digest sets the plan's digests for a revision of the estimator. In an upgrade that raises
// that, old and new pods share readings but estimate apart, and the new ones recompute.
func (p *plan) digest(revision uint64) (err error) {
	if p.model = rounds.ModelOf(p.config, revision); !p.isFormer() {
		p.spec, err = specDigest(p.Spec, revision)
	}
	return err
}

// specDigest leaves out the parts of a spec that are known not to shape the estimate.
func specDigest(spec v1alpha1.SoilFieldSpec, revision uint64) (uint64, error) {
	spec.Suspend, spec.Pods, spec.Storage, spec.NetworkPolicy = false, nil, nil, nil
	spec.MQTT, spec.Files, spec.Ingest, spec.Advice, spec.Simulation = nil, nil, nil, nil, nil
	if s := spec.IrrigationSystem; s != nil {
		spec.IrrigationSystem = new(*s)
		s = spec.IrrigationSystem
		s.MinDoseMm, s.MaxDoseMm, s.Days, s.Start, s.MinInterval = nil, nil, nil, "", ""
	}
	spec.Sensors = slices.Clone(spec.Sensors)
	for i := range spec.Sensors {
		spec.Sensors[i].Node, spec.Sensors[i].NodeSelector = "", nil
	}
	h := fnv.New64a()
	h.Write(binary.AppendUvarint(nil, revision))
	err := json.NewEncoder(h).Encode(spec)
	return h.Sum64(), err
}

// isFormer reports whether the spec no longer asks for the pod, which then only holds readings and checkpoints.
func (p *plan) isFormer() bool { return p.self < 0 }

func (p *plan) stepWait() time.Duration {
	if p.Spec.Ingest == nil {
		return defaultStepWait
	}
	return p.Spec.Ingest.StepWait.Or(defaultStepWait)
}

func (p *plan) retention() time.Duration {
	days := int32(v1alpha1.DefaultRetentionDays)
	if s := p.Spec.Storage; s != nil && s.RetentionDays != nil {
		days = *s.RetentionDays
	}
	return time.Duration(days) * 24 * time.Hour
}
