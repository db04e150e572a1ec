package rollout

import (
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
)

var (
	noon = time.Date(2025, 6, 1, 12, 0, 0, 0, time.UTC)
	all  = podapi.ReadingSet{Count: 100, Digest: 1}
)

// A trait is a way in which a pod differs from one that is well, up to date and has a claim.
type trait func(*Pod)

func outdated(p *Pod)  { p.Outdated = true }
func unsettled(p *Pod) { p.Unsettled = true }
func former(p *Pod)    { p.Former = true }
func refused(p *Pod)   { p.Report.BrokerError = "too many connections" }
func scratch(p *Pod)   { p.Storage = Scratch }
func unclaimed(p *Pod) { p.Storage = DeletedClaim }
func young(p *Pod)     { p.UpSince = noon.Add(-5 * time.Second) }
func crashed(p *Pod)   { p.Crashed, p.UpSince = true, noon.Add(-time.Minute) }
func unready(p *Pod)   { p.Up = false }
func mute(p *Pod)      { p.Report = nil }
func broken(p *Pod)    { p.Up, p.Report, p.Broken = false, nil, true }
func blank(p *Pod)     { p.Blank = true }
func stopping(p *Pod)  { p.Present, p.Up, p.Report = false, false, nil }
func cutOff(p *Pod)    { p.Report.Unreachable = []string{"a", "b"} }
func full(p *Pod)      { p.Report.StorageError = "full" }
func sealed(p *Pod)    { p.Report.Holdings.Sealed, p.SealedAt = true, noon }
func long(p *Pod)      { p.SealedAt = noon.Add(-podapi.SealTime / 2) }
func ahead(p *Pod)     { p.Report.Holdings.Set = podapi.ReadingSet{Count: 101, Digest: 2} }
func includes(p *Pod)  { p.Report.Holdings.Includes = []podapi.ReadingSet{all} }
func released(p *Pod)  { p.Report.Holdings = nil }
func empty(p *Pod)     { p.Report.Holdings.Set, p.Report.Readings.Stored = podapi.ReadingSet{}, 0 }
func lacking(p *Pod)   { p.Report.Holdings.Lacking = []string{"a", "b"} }

type traits = []trait

func fieldOf(pods ...traits) Field {
	f := Field{Now: noon, MinReady: 30 * time.Second, MayRestart: func() bool { return true }}
	for i, traits := range pods {
		p := Pod{Name: fmt.Sprintf("%c", 'a'+i), Present: true, Up: true, UpSince: noon.Add(-time.Hour), Report: &podapi.Report{Holdings: &podapi.Holdings{Set: all}}}
		p.Report.Readings.Stored = all.Count
		for _, apply := range traits {
			apply(&p)
		}
		f.Pods = append(f.Pods, p)
	}
	return f
}

func expectPlans(t *testing.T, cases map[string]planCase) {
	t.Helper()
	for name, c := range cases {
		got := Next(fieldOf(c.pods...))
		if got.Done = false; !reflect.DeepEqual(got, c.want) {
			t.Errorf("%s: the plan is %+v, not %+v", name, got, c.want)
		}
	}
}

type planCase struct {
	pods []traits
	want Plan
}

func waits(name string, why Clearance) Plan { return Plan{Waits: []Wait{{name, why}}} }
func seals(name string) Plan                { return Plan{Seal: []string{name}, Waits: []Wait{{name, Copying}}} }

func TestOneServingPodGoesAtATimeOnceTheLastHasStayedWell(t *testing.T) {
	expectPlans(t, map[string]planCase{
		"none is due":                          {[]traits{nil, nil}, Plan{}},
		"both are due":                         {[]traits{{outdated}, {outdated}}, Plan{Restart: "a"}},
		"the first is stopping":                {[]traits{{outdated, stopping}, {outdated}}, Plan{}},
		"the first is starting":                {[]traits{{unready}, {outdated}}, Plan{}},
		"the first has only just come up":      {[]traits{{young}, {outdated}}, Plan{}},
		"the first has crashed once":           {[]traits{{crashed}, {outdated}}, Plan{}},
		"the first has not rejoined":           {[]traits{{cutOff}, {outdated}}, Plan{}},
		"the first lacks readings":             {[]traits{{lacking}, {outdated}}, Plan{}},
		"the first is well":                    {[]traits{nil, {outdated}}, Plan{Restart: "b"}},
		"a template is not yet seen":           {[]traits{{unsettled}, {outdated}}, Plan{}},
		"a broken pod goes first":              {[]traits{{outdated}, {outdated, broken}}, Plan{Restart: "b"}},
		"so does one that may be flapping":     {[]traits{{outdated}, {outdated, young}}, Plan{Restart: "b"}},
		"but none goes onto a broken template": {[]traits{{broken}, {outdated, unready}}, Plan{}},
		"a restart may mend pods gone quiet":   {[]traits{{outdated, mute}, {outdated, mute}}, Plan{Restart: "a"}},
	})
	f := fieldOf(traits{outdated}, traits{outdated})
	if f.MayRestart = func() bool { return false }; Next(f).Restart != "" {
		t.Error("a pod went without a permit")
	}
}

func TestAPodInScratchSpaceGoesOnlyWhenAnotherHoldsItsReadings(t *testing.T) {
	old := func(more ...trait) traits { return append(traits{scratch, outdated}, more...) }
	expectPlans(t, map[string]planCase{
		"it is sealed first":                     {[]traits{old(), old()}, seals("a")},
		"the other has the same set":             {[]traits{old(sealed), old()}, Plan{Restart: "a"}},
		"the other has more":                     {[]traits{old(sealed), old(ahead, includes)}, Plan{Restart: "a"}},
		"a larger count alone shows nothing":     {[]traits{old(sealed), old(ahead)}, seals("a")},
		"the seal may have lapsed":               {[]traits{old(sealed, long), old()}, seals("a")},
		"the other is still copying":             {[]traits{old(), old(empty, lacking)}, waits("a", Copying)},
		"the other is cut off":                   {[]traits{old(), old(empty, cutOff)}, waits("a", NoPeer)},
		"the other is full":                      {[]traits{old(ahead), old(full)}, waits("a", NoPeer)},
		"two sealed pods vouch for none":         {[]traits{old(sealed), old(sealed)}, waits("a", NoPeer)},
		"unready pods go one by one":             {[]traits{old(stopping, blank), old(unready, sealed), old(unready)}, Plan{}},
		"a pod that never ran holds nothing":     {[]traits{old(broken, blank), old()}, Plan{Restart: "a"}},
		"broken pods are repaired in place":      {[]traits{old(broken), old(broken)}, Plan{Repair: []string{"a", "b"}, Waits: []Wait{{"a", NoAnswer}, {"b", NoAnswer}}}},
		"a deleted claim is like scratch":        {[]traits{{outdated, unclaimed}, {outdated, unclaimed}}, waits("a", NoPeer)},
		"the first release shows its count":      {[]traits{old(released), old(released)}, Plan{Restart: "a"}},
		"and a smaller count will not do":        {[]traits{old(released), old(empty, released)}, waits("a", Copying)},
		"a lone one is upgraded in place first":  {[]traits{old(released)}, Plan{Repair: []string{"a"}, Waits: []Wait{{"a", NoAnswer}}}},
		"a lone pod gets a standby":              {[]traits{old()}, Plan{AddStandby: true, Waits: []Wait{{"a", NoPeer}}}},
		"which must stay up":                     {[]traits{old(), {scratch, former, young}}, Plan{}},
		"and then vouches for it":                {[]traits{old(sealed), {scratch, former}}, Plan{Restart: "a"}},
		"a pod with a spare needs none":          {[]traits{old(sealed), {scratch}}, Plan{Restart: "a"}},
		"a lone pod with no readings needs none": {[]traits{old(empty, sealed)}, Plan{Restart: "a"}},
	})
}

func TestTheLastFormerPodStaysUntilAnotherIsSubscribed(t *testing.T) {
	old := func(more ...trait) traits { return append(traits{former, sealed}, more...) }
	expectPlans(t, map[string]planCase{
		"the new pod is refused":                               {[]traits{{refused}, old()}, waits("b", NoSubscriber)},
		"the broker is down, and queues for the old one":       {[]traits{{refused}, old(refused)}, waits("b", NoSubscriber)},
		"it is not sealed meanwhile":                           {[]traits{{refused}, {former}}, waits("b", NoSubscriber)},
		"a standby makes way for the pod that it stood in for": {[]traits{{refused}, old(func(p *Pod) { p.Standby = true })}, Plan{Remove: "b"}},
		"one new pod will do":                                  {[]traits{{refused}, nil, old()}, Plan{Remove: "c"}},
		"the others go, which frees their connections":         {[]traits{{refused}, old(), old()}, Plan{Remove: "b", Waits: []Wait{{"c", NoSubscriber}}}},
		"a person has deleted its claim":                       {[]traits{{refused}, old(unclaimed)}, Plan{Remove: "b"}},
	})
}

func TestAFormerPodGoesOnlyWhenOneThatStaysHoldsItsReadings(t *testing.T) {
	expectPlans(t, map[string]planCase{
		"it is sealed first":              {[]traits{nil, {former}}, seals("b")},
		"it has been handed over":         {[]traits{nil, {former, sealed}}, Plan{Remove: "b"}},
		"the new pod is ready but empty":  {[]traits{{empty, cutOff}, {former, sealed}}, waits("b", NoPeer)},
		"it does not answer":              {[]traits{nil, {former, broken}}, waits("b", NoAnswer)},
		"a person has deleted its claim":  {[]traits{nil, {former, broken, unclaimed}}, Plan{Remove: "b"}},
		"a new template may mend it":      {[]traits{nil, {former, broken, outdated}}, Plan{Restart: "b", Waits: []Wait{{"b", NoAnswer}}}},
		"another former pod will not do":  {[]traits{{broken}, {former, sealed}, {former}}, Plan{Waits: []Wait{{"b", NoPeer}, {"c", NoPeer}}}},
		"nor will a pod of an older spec": {[]traits{nil, {former, sealed, func(p *Pod) { p.Report.Generation++ }}}, waits("b", NoPeer)},
	})
}
