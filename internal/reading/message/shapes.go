package message

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/soilfield/soilfield/internal/lazy"
)

// recordsOf tells the sender of a message by its shape.
func recordsOf(m object) []Record {
	// The Things Stack's storage integration and its console wrap the same uplink.
	for _, wrapper := range []string{"result", "data"} {
		if inner := child(m, wrapper); inner["end_device_ids"] != nil {
			m = inner
		}
	}
	switch metrics, isBatch := m["metrics"].([]any); {
	case m["deviceInfo"] != nil:
		return chirpStack(m)
	case m["end_device_ids"] != nil:
		return thingsStack(m)
	case isBatch:
		return recordsOfList(metrics)
	case child(m, "fields") != nil:
		return []Record{telegraf(m)}
	}
	return plain(m)
}

// items reads those of one array in turn.
type items struct{ pack pack }

func (l *items) records(item any) []Record {
	switch v := item.(type) {
	case []any:
		return recordsOfList(v)
	case object:
		if l.pack.takes(v) {
			return l.pack.records(v)
		}
		return recordsOf(v)
	}
	return nil
}

func recordsOfList(list []any) []Record {
	var l items
	var records []Record
	for _, item := range list {
		records = append(records, l.records(item)...)
	}
	return records
}

// chirpStack reads an event of ChirpStack v4. Its other events, such as join and status, give no record.
func chirpStack(m object) []Record {
	payload, info := child(m, "object"), child(m, "deviceInfo")
	if payload == nil && text(m["data"]) == "" {
		return nil
	}
	r := Record{Devices: texts(info["devEui"], info["deviceName"]), Time: text(m["time"])}
	gateways, _ := m["rxInfo"].([]any)
	if len(gateways) > 0 {
		first, _ := gateways[0].(object)
		received := text(first["nsTime"])
		if isMisdated(r.Time, received, gateways) {
			r.Time, r.Misdated = received, r.Time
		}
		r.Time = cmp.Or(r.Time, received, text(first["gwTime"]), text(first["time"]))
	}
	return r.uplink(m, payload, text(m["devAddr"]), text(m["fCnt"]), text(m["data"]), text(m["fPort"]))
}

// The most by which a gateway's time may differ from the server's.
const (
	// longestBuffering is how long a gateway is taken to keep uplinks while its link is down.
	longestBuffering = 7 * 24 * time.Hour
	// clockSkew is the usual difference between two clocks that are both set.
	clockSkew = time.Minute
)

// isMisdated reports whether an uplink's time, which ChirpStack takes from a gateway, cannot be right:
// it is after the server received the uplink, or too long before, or another gateway heard it live.
func isMisdated(stamped, received string, gateways []any) bool {
	server, err := time.Parse(time.RFC3339, received)
	lag := func(stamp string) (time.Duration, bool) {
		t, err := time.Parse(time.RFC3339, stamp)
		return server.Sub(t), err == nil
	}
	behind, ok := lag(stamped)
	if err != nil || !ok || behind.Abs() <= clockSkew {
		return false
	}
	return behind < 0 || behind > longestBuffering || slices.ContainsFunc(gateways, func(gateway any) bool {
		g, _ := gateway.(object)
		other, ok := lag(text(g["gwTime"]))
		return ok && other.Abs() <= clockSkew
	})
}

// thingsStack reads a message of The Things Stack v3. Only an uplink gives a record.
func thingsStack(m object) []Record {
	up, ids := child(m, "uplink_message"), child(m, "end_device_ids")
	if up == nil {
		return nil
	}
	r := Record{Devices: texts(ids["dev_eui"], ids["device_id"]), Time: cmp.Or(text(m["received_at"]), text(up["received_at"]))}
	r.Simulated = m["simulated"] == true
	return r.uplink(m, child(up, "decoded_payload"), text(ids["dev_addr"]), text(up["f_cnt"]), text(up["frm_payload"]), text(up["f_port"]))
}

// uplink completes the record of a LoRaWAN frame. A rejoin restarts the counter but changes the address.
func (r Record) uplink(m, payload object, address, counter, data, port string) []Record {
	r.Frame, r.Counted = strings.Join([]string{cmp.Or(r.Devices...), address, counter, data}, "\x00"), counter != ""
	// Port 0 carries the network's own commands, and servers leave a zero out.
	r.Undecoded = payload == nil && data != "" && port != "" && port != "0"
	r.scopes = []object{payload, child(payload, "data"), m}
	r.Labels = deviceLabel(cmp.Or(r.Devices...))
	earlier := slices.Concat(timedItems(payload["history"], r.Devices), draginoLog(payload, r.Devices))
	for i := range earlier {
		earlier[i].Simulated, earlier[i].Labels = r.Simulated, r.Labels
	}
	return append(earlier, r)
}

// draginoEntry matches one entry of an SE01's log: moisture, temperature, conductivity and time.
var draginoEntry = lazy.MustCompile(`\[([^,\[\]]+),([^,\[\]]+),[^,\[\]]+,([^,\[\]]+)\]`)

// draginoLog reads the back-fill of a Dragino SE01, which its decoder gives as one text with no names.
// The values get the keys of both Dragino's decoder and The Things Stack's.
func draginoLog(payload object, devices []string) []Record {
	model := text(payload["Node_type"])
	if model != "" && !strings.Contains(model, "SE01") {
		return nil
	}
	var records []Record
	for _, m := range draginoEntry().FindAllStringSubmatch(text(payload["DATALOG"]), -1) {
		values := object{"water_SOIL": m[1], "moisture_soil": m[1], "temp_SOIL": m[2], "temperature_soil": m[2]}
		records = append(records, Record{Devices: devices, Time: m[3], UTC: true, NeedsDevice: model == "", scopes: []object{values}})
	}
	return records
}

// telegraf reads one metric. Any tag's value can be its device, as can its name.
func telegraf(m object) Record {
	r := Record{scopes: []object{child(m, "fields"), {text(m["name"]): m["fields"]}, m}}
	r.Time, r.UTC = scalarsOf(m).time()
	r.tags, r.Resent = child(m, "tags"), true
	r.Labels = labelsOf(r.tags, true)
	for _, name := range slices.Sorted(maps.Keys(r.tags)) {
		r.Devices = append(r.Devices, texts(r.tags[name])...)
	}
	r.Devices = append(r.Devices, texts(m["name"])...)
	return r
}
