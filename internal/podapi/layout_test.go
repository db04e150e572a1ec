package podapi

import (
	"reflect"
	"testing"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

func TestSensorsOfOneNodeShareAPod(t *testing.T) {
	spec := &v1alpha1.SoilFieldSpec{
		Sensors: []v1alpha1.Sensor{{Name: "a", Node: "probe"}, {Name: "spare-1"}, {Name: "c", Node: "probe"}, {Name: "d"}, {Name: "e", Node: "d"}},
		Pods:    &v1alpha1.Pods{Spares: 2},
	}
	want := []Pod{{"probe", []int{0, 2}}, {"spare-1", []int{1}}, {"d", []int{3, 4}}, {"spare-2", nil}, {"spare-3", nil}}
	if got := Pods(spec); !reflect.DeepEqual(got, want) {
		t.Errorf("the pods are %v, not %v", got, want)
	}
}
