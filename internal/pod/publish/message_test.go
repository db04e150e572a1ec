package publish

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/must"
	"github.com/soilfield/soilfield/internal/podapi"
)

var monday = time.Date(2025, 7, 21, 0, 0, 0, 0, time.UTC)

func hour(h float64) time.Time { return monday.Add(time.Duration(h * float64(time.Hour))) }

func north() *podapi.Field {
	return &podapi.Field{Namespace: "farm", Name: "north", Spec: v1alpha1.SoilFieldSpec{
		IrrigationSystem: &v1alpha1.IrrigationSystem{},
		MQTT:             &v1alpha1.MQTT{Publish: &v1alpha1.MQTTPublish{Topic: "farm/north/advice", HomeAssistant: true}},
	}}
}

// dry is an estimate at some hour, with runs on Monday and Wednesday at five.
func dry(estimated float64) *v1alpha1.SoilFieldStatus {
	run := func(h float64) v1alpha1.PlannedRun {
		return v1alpha1.PlannedRun{Time: metav1.NewTime(hour(h)), NetMm: 21.3, GrossMm: 25, VolumeCubicMeters: new(500.0), Minutes: new(150.0)}
	}
	return &v1alpha1.SoilFieldStatus{EstimateTime: new(metav1.NewTime(hour(estimated))), Advice: &v1alpha1.Advice{
		Action: v1alpha1.AdviceIrrigate, Message: "Irrigate.", IrrigationMm: new(30.0), Plan: []v1alpha1.PlannedRun{run(5), run(53)},
		RootZone: &v1alpha1.RootZone{FullMm: 150, RefillMm: 110, RootZoneWater: v1alpha1.RootZoneWater{WaterMm: 112}},
	}}
}

func TestTheMessageHasEveryKey(t *testing.T) {
	const want = `{"id":"farm/north/2025-07-21","due":true,"expires":"2025-07-21T06:00:00Z","action":"Irrigate","reason":null,` +
		`"message":"Irrigate.","caveat":null,"estimateTime":"2025-07-21T04:00:00Z","depletionPercent":95,` +
		`"start":"2025-07-21T05:00:00Z","netMm":21.3,"grossMm":25,"volumeCubicMeters":500,"minutes":150}`
	if got := must.Value(json.Marshal(compose(north(), dry(4), time.UTC, hour(5)))); string(got) != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestAMessageIsDueOnlyInItsRunsWindowAndWhileItsEstimateIsFresh(t *testing.T) {
	systemless := north()
	systemless.Spec.IrrigationSystem, systemless.Spec.Ingest = nil, &v1alpha1.Ingest{FreshFor: "72h"}
	for _, c := range []struct {
		field  *podapi.Field
		status *v1alpha1.SoilFieldStatus
		now    float64
		want   string
	}{
		{north(), dry(0), 1, "Irrigate 2025-07-21, due false, until Mon 03:00"},
		{north(), dry(0), 5, "Withheld none, due false, until Wed 00:00"},
		{north(), dry(5), 5.9, "Irrigate 2025-07-21, due true, until Mon 06:00"},
		{north(), dry(5), 6, "Wait 2025-07-23, due false, until Mon 08:00"},
		{north(), nil, 5, "Withheld none, due false, until Wed 00:00"},
		{systemless, dry(0), 5, "Irrigate 2025-07-21, due true, until Mon 06:00"},
		// The same estimate must not call for its dose again on the next day.
		{systemless, dry(0), 29, "Wait none, due false, until Thu 00:00"},
	} {
		m := compose(c.field, c.status, time.UTC, hour(c.now))
		got := fmt.Sprintf("%s %s, due %v, until %s", m.Action, strings.TrimPrefix(m.ID, "farm/north/"), m.Due, m.Expires.Format("Mon 15:04"))
		if got != c.want || (m.Action == v1alpha1.AdviceWithheld) != (m.Reason != nil) || strings.HasSuffix(m.ID, "none") != (m.GrossMm == nil) {
			t.Errorf("at hour %g: %s in %+v, want %s", c.now, got, m, c.want)
		}
	}
}

// The rules are those of Home Assistant's components/mqtt/{discovery,schemas,sensor}.py and components/sensor/const.py.
func TestDiscoveryKeepsToHomeAssistantsSchema(t *testing.T) {
	topic := regexp.MustCompile(`^homeassistant/sensor/[a-zA-Z0-9_-]+/[a-zA-Z0-9_-]+/config$`)
	unitOf := map[string]string{"timestamp": "", "duration": "min", "precipitation": "mm", "volume": "m³"}
	all := must.Value(messages(north(), dry(4), hour(5)))
	var advice map[string]any
	must.Succeed(t, json.Unmarshal(all[len(all)-1].Payload, &advice))
	ids := map[string]bool{}
	for _, m := range all[:len(all)-1] {
		var config struct {
			Name       string `json:"name"`
			ID         string `json:"unique_id"`
			State      string `json:"state_topic"`
			Template   string `json:"value_template"`
			Attributes string `json:"json_attributes_topic"`
			Class      string `json:"device_class"`
			StateClass string `json:"state_class"`
			Unit       string `json:"unit_of_measurement"`
			Expires    uint   `json:"expire_after"`
			Device     struct {
				Identifiers        []string
				Name, Manufacturer string
			}
		}
		decoder := json.NewDecoder(strings.NewReader(string(m.Payload)))
		decoder.DisallowUnknownFields()
		must.Succeed(t, decoder.Decode(&config))
		key := strings.TrimSuffix(strings.TrimPrefix(config.Template, "{{ value_json."), " }}")
		unit, classed := unitOf[config.Class]
		if !topic.MatchString(m.Topic) || ids[config.ID] || len(config.Device.Identifiers) == 0 || config.State != "farm/north/advice" ||
			advice[key] == nil || config.Class != "" && (!classed || unit != config.Unit || config.StateClass != "") {
			t.Errorf("%s: %s", m.Topic, m.Payload)
		}
		ids[config.ID] = true
	}
	if len(ids) != len(sensors) {
		t.Errorf("%d sensors are announced", len(ids))
	}
}
