package controllers

import (
	"sync"
	"sync/atomic"
	"time"

	"k8s.io/apimachinery/pkg/types"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/internal/pki"
)

// memory is what the operator knows of a field beyond the cluster's objects. Losing it costs only time.
type memory struct {
	uid     types.UID
	answers answers
	audit   audit
	weather delivery
	// statusWritten is the time of the last write of status.
	statusWritten time.Time
	// refreshAt is when to make the kubelets refresh the pods' files, or zero.
	refreshAt time.Time
	// altered holds the children that did not come back as they were applied, by type and name.
	altered map[string]alteration
	// deleted holds the pods that the operator has deleted, until the cache shows that.
	deleted  []types.UID
	sighting sighting
	// missing holds the pods that take no part in the estimate.
	missing map[string]absence
	// announced is the last status whose estimate's events were recorded, if later ones are being held back.
	announced *v1alpha1.SoilFieldStatus
	withheld  withheldAdvice
}

// An audit remembers that a field's objects were found as they should be. Most passes follow
// a poll, and building every object only to compare it would be most of their cost.
type audit struct {
	passed auditInputs
	// touched is set by the watches, once the cache shows a change to an object or a Secret of the field's.
	touched atomic.Bool
}

// auditInputs are what a field's objects are made from. The authority is another after each
// reload, so every field is audited that often, which renews its certificate in time.
type auditInputs struct {
	generation int64
	authority  *pki.Authority
}

// due reports whether the objects must be checked. If so, they stay due until passed is set.
func (a *audit) due(now auditInputs) bool {
	if a.touched.Swap(false) {
		a.passed = auditInputs{}
	}
	return a.passed != now
}

// memories holds each field's memory. Only one pass at a time works on a field.
type memories struct {
	mu      sync.Mutex
	byField map[client.ObjectKey]*memory
}

func (m *memories) of(field *v1alpha1.SoilField) *memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	key := client.ObjectKeyFromObject(field)
	if held := m.byField[key]; held == nil || held.uid != field.UID {
		m.byField[key] = &memory{uid: field.UID}
	}
	return m.byField[key]
}

// touch makes the field's next pass check its objects.
func (m *memories) touch(field client.ObjectKey) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if held := m.byField[field]; held != nil {
		held.audit.touched.Store(true)
	}
}

func (m *memories) forget(field client.ObjectKey) {
	m.mu.Lock()
	defer m.mu.Unlock()
	delete(m.byField, field)
}
