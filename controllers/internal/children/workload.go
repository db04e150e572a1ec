package children

import (
	"encoding/json"
	"maps"
	"path"

	appsv1 "k8s.io/api/apps/v1"
	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/util/intstr"
	appsv1ac "k8s.io/client-go/applyconfigurations/apps/v1"
	corev1ac "k8s.io/client-go/applyconfigurations/core/v1"
	metav1ac "k8s.io/client-go/applyconfigurations/meta/v1"
	"k8s.io/utils/ptr"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/podapi"
)

// The names of the pods' container and ports.
const (
	Container   = "estimator"
	PeerPort    = "peer"
	ingestPort  = "ingest"
	metricsPort = "metrics"
)

// StatefulSet runs one pod on the named claim, or on scratch space if that is empty.
// It replaces no pod by itself: the operator does, so that restarts are paced across a field's
// StatefulSets, and a pod that a bad image has broken cannot hold up the good one.
func (b Builder) StatefulSet(pod podapi.Pod, claim string) (*appsv1ac.StatefulSetApplyConfiguration, error) {
	spec := b.podSpec(pod.Name, claim)
	if err := b.place(spec, b.sensorSelectors(pod)); err != nil {
		return nil, err
	}
	template := corev1ac.PodTemplateSpec().WithSpec(spec).
		WithLabels(plain(b.pods().Labels)).WithLabels(withPod(b.podLabels(), pod.Name))
	return appsv1ac.StatefulSet(b.SetName(pod.Name), b.Field.Namespace).
		WithLabels(withPod(b.labels(), pod.Name)).WithOwnerReferences(b.owner()).
		WithSpec(appsv1ac.StatefulSetSpec().
			WithReplicas(1).
			WithServiceName(b.peersName()).
			WithSelector(metav1ac.LabelSelector().WithMatchLabels(withPod(b.selector(), pod.Name))).
			WithPodManagementPolicy(appsv1.ParallelPodManagement).
			WithUpdateStrategy(appsv1ac.StatefulSetUpdateStrategy().WithType(appsv1.OnDeleteStatefulSetStrategyType)).
			WithRevisionHistoryLimit(1).
			WithTemplate(template)), nil
}

func (b Builder) pods() v1alpha1.Pods { return ptr.Deref(b.Field.Spec.Pods, v1alpha1.Pods{}) }

func (b Builder) podSpec(name, claim string) *corev1ac.PodSpecApplyConfiguration {
	security := corev1ac.PodSecurityContext().WithRunAsNonRoot(true).
		WithSeccompProfile(corev1ac.SeccompProfile().WithType(corev1.SeccompProfileTypeRuntimeDefault))
	if b.User != 0 {
		security.WithRunAsUser(b.User).WithRunAsGroup(b.User).WithFSGroup(b.User).
			WithFSGroupChangePolicy(corev1.FSGroupChangeOnRootMismatch)
	}
	pod := corev1ac.PodSpec().WithAutomountServiceAccountToken(false).WithEnableServiceLinks(false).
		WithSecurityContext(security).WithVolumes(b.dataVolume(claim))
	if class := b.pods().PriorityClassName; class != "" {
		pod.WithPriorityClassName(string(class))
	}
	container := b.container(name)
	for _, volume := range b.configVolumes() {
		pod.WithVolumes(volume)
		container.WithVolumeMounts(corev1ac.VolumeMount().WithName(*volume.Name).
			WithMountPath(path.Join(podapi.ConfigDir, *volume.Name)).WithReadOnly(true))
	}
	for _, name := range b.PullSecrets {
		pod.WithImagePullSecrets(corev1ac.LocalObjectReference().WithName(name))
	}
	return pod.WithContainers(container)
}

func (b Builder) container(name string) *corev1ac.ContainerApplyConfiguration {
	port := func(name string, number int32) *corev1ac.ContainerPortApplyConfiguration {
		return corev1ac.ContainerPort().WithName(name).WithContainerPort(number).WithProtocol(corev1.ProtocolTCP)
	}
	probe := func(route string, period, failures int32) *corev1ac.ProbeApplyConfiguration {
		return corev1ac.Probe().WithPeriodSeconds(period).WithFailureThreshold(failures).WithTimeoutSeconds(5).
			WithHTTPGet(corev1ac.HTTPGetAction().WithPath(route).WithPort(intstr.FromString(metricsPort)))
	}
	return corev1ac.Container().WithName(Container).WithImage(b.Image).WithImagePullPolicy(b.PullPolicy).
		WithCommand("/estimator").WithArgs("--"+podapi.SensorFlag+"="+name).
		WithPorts(port(ingestPort, podapi.IngestPort), port(PeerPort, podapi.PeerPort), port(metricsPort, podapi.MetricsPort)).
		WithStartupProbe(probe(podapi.LivePath, 1, 300)).
		WithLivenessProbe(probe(podapi.LivePath, 20, 6)).
		WithReadinessProbe(probe(podapi.ReadyPath, 5, 2)).
		WithResources(b.Resources()).
		WithTerminationMessagePolicy(corev1.TerminationMessageFallbackToLogsOnError).
		WithVolumeMounts(corev1ac.VolumeMount().WithName("data").WithMountPath(podapi.DataDir)).
		WithSecurityContext(corev1ac.SecurityContext().WithAllowPrivilegeEscalation(false).WithReadOnlyRootFilesystem(true).
			WithCapabilities(corev1ac.Capabilities().WithDrop("ALL")))
}

// Resources fills in the defaults so that none of them contradicts an amount that the spec gives.
func (b Builder) Resources() *corev1ac.ResourceRequirementsApplyConfiguration {
	given := ptr.Deref(b.pods().Resources, v1alpha1.Resources{})
	requests := corev1.ResourceList{corev1.ResourceCPU: given.Requests.CPU.Or("5m"), corev1.ResourceMemory: given.Requests.Memory.Or("32Mi")}
	limits := corev1.ResourceList{corev1.ResourceMemory: given.Limits.Memory.Or("256Mi")}
	if given.Limits.CPU != "" {
		limits[corev1.ResourceCPU] = given.Limits.CPU.Or("")
	}
	reconcile := func(name corev1.ResourceName, request, limit v1alpha1.Quantity) {
		most, limited := limits[name]
		switch {
		case !limited || most.Cmp(requests[name]) >= 0:
		case request == "":
			requests[name] = most
		case limit == "":
			limits[name] = requests[name]
		}
	}
	reconcile(corev1.ResourceCPU, given.Requests.CPU, given.Limits.CPU)
	reconcile(corev1.ResourceMemory, given.Requests.Memory, given.Limits.Memory)
	return corev1ac.ResourceRequirements().WithRequests(requests).WithLimits(limits)
}

func (b Builder) dataVolume(claim string) *corev1ac.VolumeApplyConfiguration {
	volume := corev1ac.Volume().WithName("data")
	if claim == "" {
		// The pod keeps to the size itself. The kubelet would enforce a sizeLimit by evicting every pod of the field.
		return volume.WithEmptyDir(corev1ac.EmptyDirVolumeSource())
	}
	return volume.WithPersistentVolumeClaim(corev1ac.PersistentVolumeClaimVolumeSource().WithClaimName(claim))
}

// configVolumes are named for their directories under podapi.ConfigDir.
func (b Builder) configVolumes() []*corev1ac.VolumeApplyConfiguration {
	secret := func(dir, name string) *corev1ac.VolumeApplyConfiguration {
		return corev1ac.Volume().WithName(dir).WithSecret(corev1ac.SecretVolumeSource().WithSecretName(name))
	}
	volumes := []*corev1ac.VolumeApplyConfiguration{
		corev1ac.Volume().WithName(podapi.FieldDir).WithConfigMap(corev1ac.ConfigMapVolumeSource().WithName(b.ConfigName())),
		secret(podapi.IngestDir, b.IngestName()),
		secret(podapi.TLSDir, b.CertificateName()),
	}
	// Mounted only while the field owns it. Otherwise a stranger's Secret of that name would go to the broker.
	if mqtt := b.Field.Spec.MQTT; mqtt != nil && mqtt.SecretName != "" {
		volumes = append(volumes, secret(podapi.MQTTDir, b.BrokerName()))
	}
	return volumes
}

// sensorSelectors returns all that the nodeSelectors of a pod's sensors ask for. In a valid spec they do not conflict.
func (b Builder) sensorSelectors(pod podapi.Pod) v1alpha1.Labels {
	all := v1alpha1.Labels{}
	for _, i := range pod.Sensors {
		maps.Copy(all, b.Field.Spec.Sensors[i].NodeSelector)
	}
	return all
}

// place sets where a pod may run.
func (b Builder) place(pod *corev1ac.PodSpecApplyConfiguration, selector v1alpha1.Labels) error {
	settings := b.pods()
	given := corev1.PodSpec{Affinity: settings.Affinity, Tolerations: settings.Tolerations, NodeSelector: plain(settings.NodeSelector)}
	maps.Copy(given.NodeSelector, plain(selector))
	// JSON is the only bridge from the API's types to their apply configurations.
	text, err := json.Marshal(given)
	if err != nil {
		return err
	}
	var placed corev1ac.PodSpecApplyConfiguration
	if err := json.Unmarshal(text, &placed); err != nil {
		return err
	}
	pod.NodeSelector, pod.Tolerations, pod.Affinity = placed.NodeSelector, placed.Tolerations, placed.Affinity
	if pod.Affinity == nil {
		pod.Affinity = corev1ac.Affinity()
	}
	if pod.Affinity.PodAntiAffinity == nil {
		apart := corev1ac.PodAffinityTerm().WithTopologyKey(corev1.LabelHostname).
			WithLabelSelector(metav1ac.LabelSelector().WithMatchLabels(b.selector()))
		pod.Affinity.WithPodAntiAffinity(corev1ac.PodAntiAffinity().WithPreferredDuringSchedulingIgnoredDuringExecution(
			corev1ac.WeightedPodAffinityTerm().WithWeight(100).WithPodAffinityTerm(apart)))
	}
	return nil
}
