package bucket

import (
	"reflect"
	"testing"
)

func TestAnEnsembleArrivesWholeInItsMessage(t *testing.T) {
	var distinct Bucket
	for i, fields := 0, reflect.ValueOf(&distinct).Elem(); i < fields.NumField(); i++ {
		fields.Field(i).SetFloat(float64(i + 1))
	}
	for _, want := range []Ensemble{{}, {Members: []Bucket{{}, distinct, distinct, {Full: 0.3}}, Error: 0.01}} {
		if got := FromMessage(want.Message()); !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}
