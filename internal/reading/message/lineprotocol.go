package message

import (
	"fmt"

	"github.com/influxdata/line-protocol/v2/lineprotocol"

	"github.com/soilfield/soilfield/internal/lazy"
)

// lineProtocolStart matches a measurement with any tags, and then a first field.
var lineProtocolStart = lazy.MustCompile(`^(?:\\.|[^\\\s,=&])+(?:,(?:\\.|[^\\\s,=])+=(?:\\.|[^\\\s,])+)* +(?:\\.|[^\\\s,=])+=[-+.\d"tTfF]`)

// parseLineProtocol reads one point, which is to Telegraf the same as a metric in JSON.
func parseLineProtocol(line []byte) ([]Record, error) {
	d := lineprotocol.NewDecoderWithBytes(line)
	d.Next()
	name, err := d.Measurement()
	if err != nil {
		return nil, err
	}
	tags, fields := object{}, object{}
	metric := object{"name": string(name), "tags": tags, "fields": fields}
	for {
		key, value, err := d.NextTag()
		if err != nil {
			return nil, err
		}
		if key == nil {
			break
		}
		tags[string(key)] = string(value)
	}
	for {
		key, value, err := d.NextField()
		if err != nil {
			return nil, err
		}
		if key == nil {
			break
		}
		fields[string(key)] = fmt.Sprint(value.Interface())
	}
	// The precision is not in the text, so it is told by size, as for any Unix time.
	stamp, err := d.TimeBytes()
	metric["timestamp"] = string(stamp)
	return []Record{telegraf(metric)}, err
}
