package children

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"k8s.io/apimachinery/pkg/util/validation"
	"sigs.k8s.io/yaml"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

var update = flag.Bool("update", false, "rewrite the golden file")

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func builder(t *testing.T, manifest string) Builder {
	t.Helper()
	b := Builder{Field: &v1alpha1.SoilField{}, Settings: Settings{
		Image: "soilfield:1", PullPolicy: "Never", PullSecrets: []string{"pull"}, User: 65532, OperatorNamespace: "system", Shard: "a",
	}}
	if err := yaml.UnmarshalStrict([]byte(manifest), b.Field); err != nil {
		t.Fatal(err)
	}
	return b
}

func TestObjectsMatchTheGoldenFile(t *testing.T) {
	b := builder(t, string(must(os.ReadFile("testdata/field.yaml"))))
	var got strings.Builder
	for _, object := range []any{
		must(b.StatefulSet(podapi.Pods(&b.Field.Spec)[0], "claim")), must(b.ConfigMap(nil)),
		b.Claim(Volume{Name: "claim", Pod: "s1", Class: "fast", Size: b.VolumeSize()}),
		b.Secret(b.BrokerName(), "broker", map[string][]byte{"username": []byte("north")}),
		b.IngestService(), b.PeersService(), b.DisruptionBudget(), b.NetworkPolicy(),
	} {
		fmt.Fprintf(&got, "---\n%s", must(yaml.Marshal(object)))
	}
	const golden = "testdata/children.golden.yaml"
	if *update {
		if err := os.WriteFile(golden, []byte(got.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got.String() != string(must(os.ReadFile(golden))) {
		t.Errorf("the objects differ from %s; run with -update and read the diff. A change to the pod restarts every field's pods", golden)
	}
}

func TestSetNamesAreShortValidAndDistinct(t *testing.T) {
	long, seen := strings.Repeat("a", 55), map[string]bool{}
	for _, c := range [][2]string{{"a-b", "c"}, {"a", "b-c"}, {long + "x", "s"}, {long + "y", "s"}, {long[:42], "s"}, {"a", long + "-1"}, {"a", long + "-2"}} {
		name := builder(t, "metadata: {name: "+c[0]+"}").SetName(c[1])
		if len(name) > 52 || seen[name] || validation.IsDNS1035Label(name) != nil {
			t.Errorf("%v gives %s", c, name)
		}
		seen[name] = true
	}
}

// A budget could block for good the eviction of a lone pod, or of one that is pinned to a node.
func TestBudgetCoversOnlyPodsThatCanMove(t *testing.T) {
	const (
		two     = `sensors: [{name: a}, {name: b}], `
		oneNode = `{nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchFields: [{key: metadata.name, operator: In, values: [x]}]}]}}}`
	)
	for spec, want := range map[string]string{
		`sensors: [{name: a}]`: "",
		`sensors: [{name: a}, {name: b, nodeSelector: {site: barn}}]`:                             "",
		`sensors: [{name: c}, {name: b, nodeSelector: {site: barn}}, {name: a}]`:                  "a c",
		`sensors: [{name: a, node: p}, {name: b, node: p}]`:                                       "",
		`sensors: [{name: a, node: p}, {name: b, node: p}], pods: {spares: 1}`:                    "p spare-1",
		`sensors: [{name: a}, {name: b, node: a, nodeSelector: {site: barn}}], pods: {spares: 2}`: "spare-1 spare-2",
		two + `pods: {nodeSelector: {zone: west}}`:                                                "a b",
		two + `pods: {nodeSelector: {kubernetes.io/hostname: x}}`:                                 "",
		two + `pods: {affinity: ` + oneNode + `}`:                                                 "",
		two + `pods: {disruptionBudget: false}`:                                                   "",
	} {
		got := ""
		if budget := builder(t, "spec: {"+spec+"}").DisruptionBudget(); budget != nil {
			got = strings.Join(budget.Spec.Selector.MatchExpressions[0].Values, " ")
		}
		if got != want {
			t.Errorf("%s: covers %q, not %q", spec, got, want)
		}
	}
}

func TestAPodGoesWhereAllItsSensorsAskAndASpareAnywhere(t *testing.T) {
	b := builder(t, `spec: {pods: {spares: 1, nodeSelector: {zone: west}}, sensors: [
		{name: a, nodeSelector: {site: barn}}, {name: b, node: a}, {name: c, node: a, nodeSelector: {radio: lora}}]}`)
	for i, want := range []string{"map[radio:lora site:barn zone:west]", "map[zone:west]"} {
		set := must(b.StatefulSet(podapi.Pods(&b.Field.Spec)[i], ""))
		if got := fmt.Sprint(set.Spec.Template.Spec.NodeSelector); got != want {
			t.Errorf("%s selects %s, not %s", *set.Name, got, want)
		}
	}
}

func TestDefaultResourcesYieldToThoseGiven(t *testing.T) {
	for given, want := range map[string]string{
		`{}`:                                "5m 32Mi, 0 256Mi",
		`{limits: {cpu: 2m, memory: 24Mi}}`: "2m 24Mi, 2m 24Mi",
		`{requests: {cpu: 1, memory: 1Gi}}`: "1 1Gi, 0 1Gi",
	} {
		r := builder(t, "spec: {pods: {resources: "+given+"}}").Resources()
		if got := fmt.Sprintf("%v %v, %v %v", r.Requests.Cpu(), r.Requests.Memory(), r.Limits.Cpu(), r.Limits.Memory()); got != want {
			t.Errorf("%s: %s, not %s", given, got, want)
		}
	}
}

func TestPlatformMayChooseTheUser(t *testing.T) {
	b := builder(t, "{}")
	b.User = 0
	if s := b.podSpec("s1", "").SecurityContext; s.RunAsUser != nil || s.FSGroup != nil || !*s.RunAsNonRoot {
		t.Errorf("the security context is %s", must(yaml.Marshal(s)))
	}
}
