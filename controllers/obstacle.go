package controllers

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"strings"
	"time"

	corev1 "k8s.io/api/core/v1"
	"k8s.io/apimachinery/pkg/api/meta"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// How long an obstacle may last before it is taken to need a person.
const (
	// startPatience covers an ordinary start of a pod, or the binding of a claim.
	startPatience = 15 * time.Second
	// shortPatience covers a few of the kubelet's retries.
	shortPatience = time.Minute
	// longPatience covers the arrival of a node from an autoscaler, or the restart of a broker.
	longPatience = 5 * time.Minute
)

// finalWarning matches the warnings of Kubernetes' controllers that no retry will mend:
// a refusal by a quota, a LimitRange or a policy, and a storage class that does not exist.
var finalWarning = regexp.MustCompile(`is forbidden|is invalid|denied (the )?request|storageclass.* not found`)

// An obstacle is why a field is not Ready.
type obstacle struct {
	reason, message string
	// pod names the pod that it is about, if any.
	pod string
	// stalled says that only a person can clear it.
	stalled bool
	// patience is how long it may last before it counts as stalled. Zero is for ever.
	patience time.Duration
	// meanwhile, if set, is shown in its place until then.
	meanwhile *obstacle
	// subject, if set, is the object whose latest warning event gives the cause.
	subject client.Object
	// broken says that a pod cannot start, or keeps crashing.
	broken bool
}

func (o *obstacle) Error() string { return o.message }

func stall(reason, format string, args ...any) *obstacle {
	return &obstacle{reason: reason, message: fmt.Sprintf(format, args...), stalled: true}
}

func await(reason, format string, args ...any) *obstacle {
	return &obstacle{reason: reason, message: fmt.Sprintf(format, args...)}
}

func (o *obstacle) stallsAfter(patience time.Duration) *obstacle {
	o.patience = patience
	return o
}

func (o *obstacle) explainedBy(subject client.Object) *obstacle {
	o.subject = subject
	return o
}

func (o *obstacle) canStall() bool { return o.stalled || o.patience > 0 }

// sighting remembers since when a field has had an obstacle.
type sighting struct {
	reason, pod string
	generation  int64
	since       time.Time
}

// escalate stalls an obstacle that has outlasted its patience, and adds the cause that Kubernetes gives.
func (p *pass) escalate(ctx context.Context, o *obstacle) *obstacle {
	if o == nil || o.stalled || o.patience == 0 {
		p.sighting = sighting{}
		return o
	}
	if seen := (sighting{o.reason, o.pod, p.field.Generation, p.sighting.since}); seen != p.sighting {
		seen.since = p.now
		p.sighting = seen
	}
	// Status outlasts a restart of the operator, and its memory does not.
	was := meta.FindStatusCondition(p.field.Status.Conditions, v1alpha1.ConditionStalled)
	lasted := p.now.Sub(p.sighting.since)
	o.stalled = lasted >= o.patience || was != nil && was.Reason == o.reason && was.ObservedGeneration == p.field.Generation
	if o.subject != nil && (o.stalled || lasted >= startPatience) {
		warning := p.latestWarning(ctx, o.subject)
		o.message = strings.TrimSpace(o.message) + " " + warning
		o.stalled = o.stalled || finalWarning.MatchString(warning)
	}
	if o.stalled {
		return o
	}
	p.again(startPatience)
	return cmp.Or(o.meanwhile, o)
}

// latestWarning returns the message of an object's latest warning event, or nothing.
func (p *pass) latestWarning(ctx context.Context, object client.Object) (message string) {
	var events corev1.EventList
	about := client.MatchingFields{"involvedObject.uid": string(object.GetUID()), "type": corev1.EventTypeWarning}
	if err := p.api.List(ctx, &events, client.InNamespace(p.field.Namespace), about); err != nil {
		log.FromContext(ctx).Error(err, "Listing events", "object", describe(object))
	}
	var latest time.Time
	for _, e := range events.Items {
		if at := cmp.Or(e.LastTimestamp.Time, e.EventTime.Time); !at.Before(latest) {
			latest, message = at, e.Message
		}
	}
	return message
}
