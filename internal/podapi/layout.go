package podapi

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// sparePrefix begins the name of a pod that has no sensor. Its number, from 1, follows.
const sparePrefix = "spare-"

// Pod is one of the pods that a spec asks for.
type Pod struct {
	// Name is that of its node, or of a spare.
	Name string
	// Sensors holds indices into the spec's sensors, ascending. A spare has none.
	Sensors []int
}

// Pods returns a spec's pods: one for each node, in the order of their first sensors, and then the spares.
// A spare passes over a name that a node has.
func Pods(spec *v1alpha1.SoilFieldSpec) []Pod {
	var pods []Pod
	find := func(name string) int { return slices.IndexFunc(pods, func(p Pod) bool { return p.Name == name }) }
	for i := range spec.Sensors {
		name := nodeOf(&spec.Sensors[i])
		if find(name) < 0 {
			pods = append(pods, Pod{Name: name})
		}
		pod := &pods[find(name)]
		pod.Sensors = append(pod.Sensors, i)
	}
	if spec.Pods == nil {
		return pods
	}
	for number, total := 1, len(pods)+int(spec.Pods.Spares); len(pods) < total; number++ {
		if name := sparePrefix + strconv.Itoa(number); find(name) < 0 {
			pods = append(pods, Pod{Name: name})
		}
	}
	return pods
}

// PodNames returns the names of a spec's pods, in the order of Pods.
func PodNames(spec *v1alpha1.SoilFieldSpec) (names []string) {
	for _, p := range Pods(spec) {
		names = append(names, p.Name)
	}
	return names
}

// PodOfEachSensor maps the name of each of a spec's sensors to that of its pod.
func PodOfEachSensor(spec *v1alpha1.SoilFieldSpec) map[string]string {
	pods := map[string]string{}
	for i := range spec.Sensors {
		pods[spec.Sensors[i].Name] = nodeOf(&spec.Sensors[i])
	}
	return pods
}

func nodeOf(s *v1alpha1.Sensor) string { return cmp.Or(s.Node, s.Name) }
