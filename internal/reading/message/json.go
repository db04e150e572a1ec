package message

import (
	"encoding/json"
	"strconv"
)

// object is a JSON object. Its values are objects, []any, strings, json.Numbers, bools or nil.
type object = map[string]any

func child(m object, name string) object {
	inner, _ := m[name].(object)
	return inner
}

// text returns a scalar as it was written, and a placeholder for an object or an array.
func text(value any) string {
	switch v := value.(type) {
	case nil:
		return ""
	case string:
		return v
	case json.Number:
		return v.String()
	case bool:
		return strconv.FormatBool(v)
	case object:
		return "{...}"
	}
	return "[...]"
}

func texts(values ...any) []string {
	var list []string
	for _, value := range values {
		if t := text(value); t != "" {
			list = append(list, t)
		}
	}
	return list
}
