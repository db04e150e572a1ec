package draft

import (
	"fmt"
	"slices"
)

// groupProbes gives one node to the sensors that differ only in depth, as those of a multi-depth probe do.
// A depth that comes again belongs to a further probe. The sensors must have their names.
func (d *Draft) groupProbes() {
	var probes [][]*sensor
	for _, s := range d.sensors {
		i := slices.IndexFunc(probes, s.fitsProbe)
		if i < 0 {
			i, probes = len(probes), append(probes, nil)
		}
		probes[i] = append(probes[i], s)
	}
	for _, probe := range probes {
		if len(probe) == 1 {
			continue
		}
		node := d.freeNodeName()
		for _, s := range probe {
			s.node = node
		}
	}
}

func (s *sensor) fitsProbe(probe []*sensor) bool {
	first := probe[0]
	return s.place.depth > 0 && first.place.depth > 0 && s.logger == first.logger && s.place.device == first.place.device &&
		s.place.label == first.place.label && !slices.ContainsFunc(probe, func(o *sensor) bool { return o.place.depth == s.place.depth })
}

// freeNodeName passes over the names of sensors too, since a sensor with no node is a node of its own name.
func (d *Draft) freeNodeName() string {
	for number := 1; ; number++ {
		name := fmt.Sprint("probe-", number)
		if !slices.ContainsFunc(d.sensors, func(s *sensor) bool { return s.name == name || s.node == name }) {
			return name
		}
	}
}

// writeSpare gives a second pod to a field whose sensors all share one, and suggests it for a lone sensor.
func (d *Draft) writeSpare(m *manifest) {
	const why = "in a cluster, a second copy of the readings"
	switch {
	case len(d.sensors) <= 1:
		m.line(1, "# pods: {spares: 1}", why)
	case !slices.ContainsFunc(d.sensors, func(s *sensor) bool { return s.node == "" || s.node != d.sensors[0].node }):
		m.line(1, "pods: {spares: 1}", why)
	}
}
