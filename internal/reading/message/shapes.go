package message

import (
	"cmp"
	"maps"
	"slices"
	"strings"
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
	if gateways, _ := m["rxInfo"].([]any); r.Time == "" && len(gateways) > 0 {
		first, _ := gateways[0].(object)
		r.Time = cmp.Or(text(first["nsTime"]), text(first["gwTime"]), text(first["time"]))
	}
	return r.uplink(m, payload, text(m["devAddr"]), text(m["fCnt"]), text(m["data"]), text(m["fPort"]))
}

// thingsStack reads a message of The Things Stack v3. Only an uplink gives a record.
func thingsStack(m object) []Record {
	up, ids := child(m, "uplink_message"), child(m, "end_device_ids")
	if up == nil {
		return nil
	}
	r := Record{Devices: texts(ids["dev_eui"], ids["device_id"]), Time: cmp.Or(text(m["received_at"]), text(up["received_at"]))}
	return r.uplink(m, child(up, "decoded_payload"), text(ids["dev_addr"]), text(up["f_cnt"]), text(up["frm_payload"]), text(up["f_port"]))
}

// uplink completes the record of a LoRaWAN frame. A rejoin restarts the counter but changes the address.
func (r Record) uplink(m, payload object, address, counter, data, port string) []Record {
	r.Frame, r.Counted = strings.Join([]string{cmp.Or(r.Devices...), address, counter, data}, "\x00"), counter != ""
	// Port 0 carries the network's own commands, and servers leave a zero out.
	r.Undecoded = payload == nil && data != "" && port != "" && port != "0"
	r.scopes = []object{payload, child(payload, "data"), m}
	return append(timedItems(payload["history"], r.Devices), r)
}

// telegraf reads one metric. Any tag's value can be its device, as can its name.
func telegraf(m object) Record {
	r := Record{scopes: []object{child(m, "fields"), {text(m["name"]): m["fields"]}, m}}
	r.Time, r.UTC = scalarsOf(m).time()
	tags := child(m, "tags")
	for _, name := range slices.Sorted(maps.Keys(tags)) {
		r.Devices = append(r.Devices, texts(tags[name])...)
	}
	r.Devices = append(r.Devices, texts(m["name"])...)
	return r
}
