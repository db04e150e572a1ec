//go:build e2e

package apiserver

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	apiextensionsv1 "k8s.io/apiextensions-apiserver/pkg/apis/apiextensions/v1"
	apierrors "k8s.io/apimachinery/pkg/api/errors"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"k8s.io/apimachinery/pkg/apis/meta/v1/unstructured"
	"k8s.io/client-go/discovery"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/yaml"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/manifest"
	"github.com/soilfield/soilfield/test/internal/rig"
)

const minimalSpec = `{soil: {depthMeters: 1}, sensors: [{name: s1, depthMeters: 0.1, moisture: {key: theta}}]}`

func (f farm) parse(text string) (value object) {
	f.Helper()
	f.must(yaml.Unmarshal([]byte(text), &value))
	return value
}

func (f farm) manifest(name string, spec object) *unstructured.Unstructured {
	return &unstructured.Unstructured{Object: object{
		"apiVersion": v1alpha1.GroupVersion.String(), "kind": v1alpha1.Kind,
		"metadata": object{"name": name, "namespace": f.namespace}, "spec": spec,
	}}
}

// judge returns the API server's and the command line's refusals of a manifest, which must agree.
func (f farm) judge(what string, source *unstructured.Unstructured) (server, offline error) {
	f.Helper()
	text, err := json.Marshal(source)
	f.must(err)
	_, offline = manifest.Read("field.json", bytes.NewReader(text))
	server = cluster.Client.Create(f.Context(), source, client.DryRunAll)
	if server != nil && !apierrors.IsInvalid(server) && !apierrors.IsBadRequest(server) {
		f.Fatalf("%s: %v", what, server)
	}
	if (server == nil) != (offline == nil) {
		f.Errorf("%s:\n\tthe API server says: %v\n\tthe command line says: %v", what, server, offline)
	}
	return server, offline
}

func (f farm) specSchema() schema {
	text, err := os.ReadFile(filepath.Join(rig.Root(), "config", "crd", "soilfield.dev_soilfields.yaml"))
	f.must(err)
	var crd apiextensionsv1.CustomResourceDefinition
	f.must(yaml.Unmarshal(text, &crd))
	return crd.Spec.Versions[0].Schema.OpenAPIV3Schema.Properties["spec"]
}

// It also shows for every setting that whatever the API server stores, the operator can decode.
func TestValidateAgreesWithTheAPIServer(t *testing.T) {
	f := newFarm(t)
	text, err := os.ReadFile("testdata/sections.yaml")
	f.must(err)
	good, sections := f.parse(string(text)), f.specSchema().Properties
	if refusal, _ := f.judge("sections.yaml", f.manifest("north", good)); refusal != nil {
		t.Fatal(refusal)
	}
	base, varier := object{"soil": good["soil"], "sensors": good["sensors"], "location": good["location"]}, varier{seen: map[string]bool{}}
	verdicts := map[bool]int{}
	for _, name := range slices.Sorted(maps.Keys(sections)) {
		if good[name] == nil {
			t.Errorf("testdata/sections.yaml lacks %s", name)
		}
		for _, v := range varier.vary(name, sections[name], good[name]) {
			refusal, _ := f.judge(v.what, f.manifest("north", with(base, name, v.value)))
			verdicts[refusal == nil]++
		}
	}
	if t.Logf("%d accepted, %d refused", verdicts[true], verdicts[false]); verdicts[true] < 200 || verdicts[false] < 200 {
		t.Error("too few variants to show anything")
	}
}

// twoSensors returns the sensors s1 and s2, each with further settings.
func twoSensors(first, second string) string {
	return `sensors: [{name: s1, depthMeters: 0.1, moisture: {key: a}, ` + first + `}, {name: s2, depthMeters: 0.2, moisture: {key: b}, ` + second + `}]`
}

func TestNodeSelectorsMayDifferUnlessTheyConflictInOnePod(t *testing.T) {
	f := newFarm(t)
	var labels, largest []string
	for i := range 32 {
		labels = append(labels, fmt.Sprintf("k%062d: v%062d", i, i))
	}
	for i := range 32 {
		largest = append(largest, fmt.Sprintf("{name: s%d, node: p%062d, depthMeters: 0.1, moisture: {key: k%[1]d}, nodeSelector: {%[3]s}}", i, 0, strings.Join(labels, ", ")))
	}
	for _, edit := range []string{
		twoSensors(`nodeSelector: {site: barn}`, `nodeSelector: {site: well}`),
		twoSensors(`node: p, nodeSelector: {site: barn}`, `node: p, nodeSelector: {site: barn, radio: lora}`),
		twoSensors(`node: p, nodeSelector: {site: barn}`, `node: p`),
		"sensors: [" + strings.Join(largest, ", ") + "]", // The rule stays within the API server's limit on cost.
	} {
		spec := f.parse(minimalSpec)
		maps.Copy(spec, f.parse(edit))
		if refusal, _ := f.judge(edit, f.manifest("north", spec)); refusal != nil {
			t.Errorf("%.200s: %v", edit, refusal)
		}
	}
}

// The cases are misspelt settings, wrong units, malformed values, and the rules that span several settings.
func TestRefusalsNameTheCause(t *testing.T) {
	f := newFarm(t)
	const loam = `{thetaS: 0.43, thetaR: 0.078, alphaPerMeter: 3.6, shapeN: 1.56, kSatMetersPerSecond: 2.89e-6}`
	laboratory := func(values string) string {
		return `soil: {depthMeters: 1, layers: [{bottomMeters: 1, laboratory: {` + values + `}}]}`
	}
	for edit, cause := range map[string]string{
		`soil: {depthMeters: 1, compartmens: 8}`:           "compartmens",
		`soil: {depthMeters: 67}`:                          "metres, not centimetres",
		laboratory(`kSatMetersPerSecond: 24.96`):           "metres per second",
		laboratory(`shapeN: 0.19`):                         "not its logarithm",
		laboratory(`alphaPerMeter: 0.036`):                 "not per centimetre",
		laboratory(`thetaS: 43`):                           "not percent",
		laboratory(`thetaS: 0.3, thetaR: 0.3`):             "below thetaS",
		`soil: {depthMeters: 1, compartments: 2147483648}`: "compartments",
		`tuning: {dmhe: {period: 20 minutes}}`:             "period",
		`tuning: {method: Published}`:                      "use Adaptive",
		`timeZone: Europe/Atlantis`:                        "IANA",
		`pods: {resources: {limits: {memory: 128m}}}`:      "128Mi",
		`pods: {affinity: {podAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: ""}]}}}`:                                                       "topologyKey",
		`pods: {affinity: {nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: "", operator: Exists}]}]}}}}`: "key",
		`networkPolicy: {ingestFrom: [{cidr: 192.0.2.7}]}`:     "cidr",
		`networkPolicy: {ingestFrom: [{cidr: 192.0.02.0/24}]}`: "cidr",
		`timeZone: Local`:                                                                "IANA",
		`soil: {depthMeters: 0.05}`:                                                      "within soil.depthMeters",
		`crop: {rootDepthMeters: 2}`:                                                     "within soil.depthMeters",
		`crop: {cover: 0.5}`:                                                             "every stage has one",
		`storage: {ephemeral: true, keepVolumes: true}`:                                  "excludes",
		`soil: {depthMeters: 1, layers: [{bottomMeters: 0.5}]}`:                          "must equal depthMeters",
		`soil: {depthMeters: 1, layers: [{bottomMeters: 1}, {bottomMeters: 1}]}`:         "must grow",
		twoSensors(`nodeSelector: {site: barn}`, `node: s1, nodeSelector: {site: well}`): "share a pod",
		twoSensors(`node: p, nodeSelector: {a: b, site: barn}`, `node: p, nodeSelector: {site: well}`): "share a pod",
		`sensors: [{name: s1, depthMeters: 0.1}]`:                                                      "moisture, head or both",
		`simulation: {initialHeadMeters: -1, layers: [` + loam + `,` + loam + `]}`:                     "one item for each layer",
		`crop: {rootDepthMeters: 1, stages: [{date: 2025-06-01}, {date: "2025-05-01"}]}`:               "in order",
	} {
		spec := f.parse(minimalSpec)
		maps.Copy(spec, f.parse(edit))
		server, offline := f.judge(edit, f.manifest("north", spec))
		for _, refusal := range []error{server, offline} {
			if refusal == nil || !strings.Contains(refusal.Error(), cause) {
				t.Errorf("%s: the refusal does not say %q: %v", edit, cause, refusal)
			}
		}
	}
}

func TestNamesThatCannotNameAServiceAreRefused(t *testing.T) {
	f := newFarm(t)
	for _, name := range []string{strings.Repeat("a", 57), strings.Repeat("a", 253), "north.1", "7-acres"} {
		if refusal, _ := f.judge(name, f.manifest(name, f.parse(minimalSpec))); refusal == nil || !strings.Contains(refusal.Error(), "at most 56") {
			t.Errorf("%s: %v", name, refusal)
		}
	}
}

func TestMinimalSpecReadsBackAsWritten(t *testing.T) {
	f := newFarm(t)
	f.operate()
	source := f.manifest("north", f.parse(minimalSpec))
	f.must(cluster.Client.Create(t.Context(), source))
	f.ready("north")
	f.must(cluster.Client.Get(t.Context(), f.key("north"), source))
	stored, err := json.Marshal(source.Object["spec"])
	if f.must(err); !reflect.DeepEqual(f.parse(string(stored)), f.parse(minimalSpec)) {
		t.Errorf("the spec reads back as %s", stored)
	}
}

func TestColumnsFitIn120(t *testing.T) {
	f := newFarm(t)
	f.operate()
	f.plant("north", 1)
	f.ready("north")
	text, err := discovery.NewDiscoveryClientForConfigOrDie(cluster.Config).RESTClient().Get().
		AbsPath("/apis/soilfield.dev/v1alpha1/namespaces", f.namespace, "soilfields").
		SetHeader("Accept", "application/json;as=Table;v=v1;g=meta.k8s.io").DoRaw(t.Context())
	f.must(err)
	var table metav1.Table
	f.must(json.Unmarshal(text, &table))
	const gap = 3
	width := 19 + gap // a namespace and a name of 19 characters between them
	for i, column := range table.ColumnDefinitions[1:] {
		if cell := table.Rows[0].Cells[i+1]; column.Priority == 0 {
			if cell == nil {
				t.Errorf("the column %s is empty", column.Name)
			}
			width += gap + max(len(column.Name), len(fmt.Sprint(cell)))
		}
	}
	if last := table.ColumnDefinitions[10]; width > 120 || last.Name != "Advice" || last.Priority != 0 {
		t.Errorf("%d columns: %v", width, table.Rows[0].Cells)
	}
}

func TestEverySettingIsExplained(t *testing.T) {
	f := newFarm(t)
	var walk func(path string, s schema)
	walk = func(path string, s schema) {
		if s.Items != nil {
			walk(path, *s.Items.Schema)
		}
		for name, part := range s.Properties {
			if part.Description == "" || part.Default != nil {
				t.Errorf("%s.%s needs a description, and no default that GitOps would see as drift", path, name)
			}
			walk(path+"."+name, part)
		}
	}
	walk("spec", f.specSchema())
}
