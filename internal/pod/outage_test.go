package pod

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// tinyCrop has its last stage but one at the start of a day, and ends with the given coefficient.
func tinyCrop(day int, last float64) *v1alpha1.Crop {
	crop := &v1alpha1.Crop{}
	for i, coefficient := range []float64{0.5, 1, last} {
		date := TinyStart.AddDate(0, 0, day+5*(i-1)).Format(time.DateOnly)
		growth := v1alpha1.Growth{Coefficient: &coefficient, Cover: new(0.5), RootDepthMeters: new(0.3)}
		crop.Stages = append(crop.Stages, v1alpha1.CropStage{Date: v1alpha1.Date(date), Growth: growth})
	}
	return crop
}

// edit changes the spec, and has the pods that are up take it up.
func (w *world) edit(change func(*v1alpha1.SoilFieldSpec)) {
	w.field.Spec = *w.field.Spec.DeepCopy()
	change(&w.field.Spec)
	w.field.Generation++
	for i := range w.pods {
		if w.pod(i) != nil {
			w.reload(i)
		}
	}
}

// expectSteps checks how many steps the pods solve in all, on their way to agreement after something has happened.
func (w *world) expectSteps(want int64, happen func()) {
	w.t.Helper()
	before := w.steps.Load()
	happen()
	if w.expectAgreement(); w.steps.Load()-before != want {
		w.t.Errorf("the pods solved %d steps, want %d", w.steps.Load()-before, want)
	}
}

func TestSurvivorsGiveTheWholeEstimateAndHandItBackWithoutAReplay(t *testing.T) {
	for _, down := range [][]int{{0}, {2}, {0, 1}} {
		t.Run(fmt.Sprint(down), func(t *testing.T) {
			scenario(t, func(t *testing.T, w *world, rest []string) {
				for _, i := range down {
					w.crash(i)
				}
				time.Sleep(10 * time.Second)
				w.expectSteps(8*int64(3-len(down)), func() { w.send(0, Joined(rest[:8])) })
				w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Crop = tinyCrop(0, 0.8) })
				w.sendAll(0, rest[8:])
				w.expectAgreement()
				r := w.pod(w.up()[0]).report()
				if !r.EstimateTime().Equal(RowTime(23)) || !strings.Contains(r.Status.Advice.Caveat, w.sensors[down[0]]) || r.Status.Sensors[down[0]].State != v1alpha1.SensorHealthy {
					t.Errorf("in the outage the advice is %+v, and the sensors are %+v", r.Status.Advice, r.Status.Sensors)
				}
				w.wipe(down[0])
				w.expectSteps(0, w.heal)
				w.expectReport(down[0], time.Minute, "all members and no caveat", func(r *podapi.Report) bool { return len(r.Members) == 3 && r.Status.Advice.Caveat == "" })
			})
		})
	}
}

func TestALeaderThatReturnsTakesTheCheckpointOfAPodThatDoesNotYetFollowIt(t *testing.T) {
	scenario(t, func(t *testing.T, w *world, rest []string) {
		w.crash(0)
		w.crash(1)
		w.send(2, Joined(rest))
		w.expectAgreement()
		w.edit(func(s *v1alpha1.SoilFieldSpec) { s.TimeZone = "UTC" })
		w.field.Spec.TimeZone = "" // The pod that returns has another spec, which gives the same steps.
		w.expectSteps(0, func() {
			w.start(0)
			w.expectReport(0, time.Minute, "the last row", func(r *podapi.Report) bool { return r.EstimateTime().Equal(RowTime(23)) })
			w.reload(2)
		})
	})
}

func TestTheLeaderGivesTheMetricsOfAnAbsentPodsSensor(t *testing.T) {
	scenario(t, func(t *testing.T, w *world, _ []string) {
		w.crash(2)
		time.Sleep(10 * time.Second)
		for i, want := range [][]string{{"s0", "s2"}, {"s1"}} {
			p, reply := &pod{Options: Options{Sensor: w.sensors[i]}}, httptest.NewRecorder()
			p.engine.Store(w.pod(i))
			newMetrics(p).handler.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, podapi.MetricsPath, nil))
			got := slices.DeleteFunc(slices.Clone(w.sensors), func(name string) bool {
				return !strings.Contains(reply.Body.String(), podapi.MetricSensorState+`{field="tiny",sensor="`+name+`",state="Healthy"} 1`)
			})
			if !slices.Equal(got, want) {
				t.Errorf("%s gives the states of %v, want %v", w.sensors[i], got, want)
			}
		}
	})
}

func onOneProbe(spec *v1alpha1.SoilFieldSpec) {
	spec.Pods = &v1alpha1.Pods{Spares: 1}
	for i := range spec.Sensors {
		spec.Sensors[i].Node = "probe"
	}
}

func TestASpareSolvesNothingUntilItIsNeeded(t *testing.T) {
	for _, method := range []string{"Adaptive", "Published"} {
		synctest.Test(t, func(t *testing.T) {
			f, rows := TinySpec(t, method, 3), TinyRows(3, 13)
			onOneProbe(&f.Spec)
			w := newWorld(t, f, 0)
			time.Sleep(5 * time.Second)
			w.expectSteps(9, func() { w.send(1, Joined(rows[:9])) })
			w.crash(0)
			w.expectSteps(4, func() { w.send(1, Joined(rows[9:])) })
			w.wipe(0)
			w.expectSteps(0, w.heal)
		})
	}
}

func TestRegroupedPodsTakeTheCheckpointsOfTheFormerOnes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		w := emptyWorld(t, TinySpec(t, "Adaptive", 2), 0, []string{"s0", "s1", "probe", "spare-1"})
		w.start(0)
		w.start(1)
		w.send(0, Joined(TinyRows(2, 9)))
		w.expectAgreement()
		w.expectSteps(0, func() {
			w.field.Former = []string{"s0", "s1"}
			w.edit(onOneProbe)
			w.heal()
			w.expectReport(2, time.Minute, "the last row", func(r *podapi.Report) bool { return r.EstimateTime().Equal(RowTime(8)) })
		})
	})
}

func TestALongHistoryIsCopiedWhole(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := TinySpec(t, "Adaptive", 1)
		f.Spec.Soil.Compartments, f.Spec.Pods = new(int32(256)), &v1alpha1.Pods{Spares: 1}
		w := emptyWorld(t, f, 0, podapi.PodNames(&f.Spec))
		w.start(0)
		w.send(0, Joined(TinyRows(1, 300))) // Two of its checkpoints lie more than a page of history apart.
		w.expectAgreement()
		w.expectSteps(0, w.heal)
	})
}

func TestAnEditReplaysFromTheFirstStepThatItChanges(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const stepsADay, after = int(24 * time.Hour / TinyPeriod), 21
		f := TinySpec(t, "Adaptive", 2)
		f.Spec.Crop = tinyCrop(2, 0.8) // The ladder of checkpoints has no rung at the start of that day.
		w := newWorld(t, f, 0)
		w.send(0, Joined(TinyRows(2, 1+2*stepsADay+after)))
		w.expectAgreement()
		w.expectSteps(2*after, func() { w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Crop.Stages[2].RootDepthMeters = new(0.4) }) })
		w.expectSteps(0, func() {
			w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Sensors[0].Node, s.Sensors[0].Name = "s0", "renamed" })
		})
	})
}

func TestTheEarlierStatusStandsUntilTheReplayOfAnEditPassesIt(t *testing.T) {
	scenario(t, func(t *testing.T, w *world, _ []string) {
		before := w.pod(1).report().Status
		w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Sensors[1].DepthMeters = 0.2 })
		w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Soil.Compartments = new(int32(6)) })
		replayed, deadline := false, time.Now().Add(time.Minute)
		for r := w.pod(1).report(); r.Status == before && time.Now().Before(deadline); r = w.pod(1).report() {
			replayed = replayed || r.CatchingUp
			time.Sleep(10 * time.Millisecond)
		}
		if r := w.pod(1).report(); !replayed || !r.EstimateTime().Equal(RowTime(7)) || len(r.Status.Profile) != 6 {
			t.Errorf("the status that followed is %+v, and a replay was seen first: %t", r.Status, replayed)
		}
	})
}

func TestAPodThatSitsOutDoesNotSpeakForTheField(t *testing.T) {
	for name, change := range map[string]func(*world){
		"after an edit":       func(w *world) { w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Soil.Compartments = new(int32(6)) }) },
		"after late readings": func(w *world) { w.send(0, "time,rain\n"+RowTime(2).Add(time.Minute).Format(time.RFC3339)+",9\n") },
	} {
		scenario(t, func(t *testing.T, w *world, _ []string) {
			before := w.pod(1).report().Status
			w.mu.Lock()
			w.deaf = "s1"
			w.mu.Unlock()
			change(w)
			time.Sleep(10 * time.Minute)
			a, b, c := w.pod(0).report(), w.pod(1).report(), w.pod(2).report()
			for _, reports := range [][]*podapi.Report{{a, b, c}, {b, c}} {
				if best := podapi.Best(reports); !best.Lacks("s1") || reflect.DeepEqual(best.Status.Profile, before.Profile) {
					t.Errorf("%s, %s speaks for the field, with the members %v", name, best.Sensor, best.Members)
				}
			}
		})
	}
}

func TestAnEditThatNeedsNoReplayShowsOnAPodThatCannotStoreReadings(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		f := TinySpec(t, "Adaptive", 3)
		f.Spec.Crop = tinyCrop(0, 0.8)
		w := newWorld(t, f, 0)
		w.sendAll(0, TinyRows(3, 8))
		w.expectAgreement()
		w.disks[0].full.Store(true)
		w.send(0, flood(RowTime(7)))
		time.Sleep(3 * time.Minute)
		before := w.pod(1).report().Status.Advice
		w.edit(func(s *v1alpha1.SoilFieldSpec) { s.Advice = &v1alpha1.IrrigationLevels{RefillMoisture: new(0.25)} })
		time.Sleep(time.Minute)
		full, want := w.pod(0).report(), w.pod(1).report().Status.Advice
		if got := full.Status.Advice; !full.Pending || !reflect.DeepEqual(got.RootZone, want.RootZone) || reflect.DeepEqual(want.RootZone, before.RootZone) {
			t.Errorf("the root zone was %+v. It is %+v, and on the full pod %+v", before.RootZone, want.RootZone, got.RootZone)
		}
	})
}
