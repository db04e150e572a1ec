package cell

import (
	"errors"
	"testing"
	"time"
	_ "time/tzdata"
)

func TestSpellingsOfATime(t *testing.T) {
	berlin, err := time.LoadLocation("Europe/Berlin")
	if err != nil {
		t.Fatal(err)
	}
	want := time.Date(2025, 6, 13, 22, 0, 0, 0, time.UTC).UnixMilli()
	for _, text := range []string{
		"2025-06-13T22:00:00Z", "2025-06-13t22:00z", "2025-06-13 22:00:00.000+00", "2025-06-14T03:30:00+0530", "2025-06-13 17:00 GMT-05:00",
		"2025-06-13 22:00:00 +0000 UTC", "2025-06-14T00:00:00+02:00[Europe/Berlin]", "2025-06-13 22:00 UTC", "2025-06-14 00:00 CEST",
		"2025-06-14", "2025-06-14T00:00:00", "2025-06-13 24:00:00", "2025/6/14 0:00", "2025.06.14 00.00.00", "2025年6月14日 0:00",
		"20250614", "202506140000", "20250613T220000Z", "14.06.2025, 00:00", "14. 6. 2025 0:00", "14-06-2025 00:00:00,0",
		"6/14/2025 12:00:00 AM", "6/14/25 12:00\u202fa.m.", "6/13/2025 10 PM UTC", "14-Jun-25 00:00", "14 June 2025", "14. Juni 2025 00:00",
		"Jun 14, 2025 12:00 AM", "June 14th, 2025 at 12:00 am", "Fri, 13 Jun 2025 22:00:00 GMT", "2025-Jun-14 00:00",
		"Sat Jun 14 2025 00:00:00 GMT+0200 (Central European Summer Time)", "14.06.2025 00:00 Uhr",
	} {
		stamp, ok := ParseTime(text)
		orders := stamp.Orders()
		if early, late, err := stamp.Instants(orders&-orders, berlin); !ok || err != nil || early != want || late != want {
			t.Errorf("%q: %v, %v, %v", text, ok, time.UnixMilli(early).UTC(), err)
		}
	}
}

func TestTextThatIsNoTime(t *testing.T) {
	for _, text := range []string{"", "0.12345", "1.2.3", "192.168.0.1", "2025-02-30", "2025-13-01", "31/31/2025", "2025-06-01 24:01", "2025-06-01 13:00 PM", "2025-06-01 10:61", "CR1000.Std.32"} {
		if _, ok := ParseTime(text); ok {
			t.Errorf("%q is taken for a time", text)
		}
	}
}

func TestSpellingsOfANumber(t *testing.T) {
	for text, want := range map[string]Number{
		"12":        {Value: 12},
		"1.5e-3":    {Value: 0.0015, Proves: '.'},
		"1,5E-3":    {Value: 0.0015, Proves: ','},
		"0,125":     {Value: 0.125, Proves: ','},
		"1,125":     {Value: 1.125, Doubt: ','},
		"1.125":     {Value: 1.125, Doubt: '.'},
		"1.234.567": {Value: 1234567},
		"1 234,5":   {Value: 1234.5, Proves: ','},
		"1'234.5":   {Value: 1234.5, Proves: '.'},
		"−.5":       {Value: -0.5, Proves: '.'},
		"(7)":       {Value: -7},
		"7-":        {Value: -7},
		"１２":        {Value: 12},
		"23 %":      {Value: 23, Unit: "percent"},
		"4°C":       {Value: 4, Unit: "celsius"},
	} {
		if got, err := ParseNumber(text, 0); got != want || err != nil {
			t.Errorf("%q: got %+v, %v; want %+v", text, got, err, want)
		}
	}
	for text, blank := range map[string]bool{
		"NAN": true, "INF": true, "* * *": true, "#N/A": true, "--": true,
		"0x10": false, "1_0": false, "1e999": false, "1,2,3": false, "1 2": false, "-5-": false, "<0.1": false, "5 apples": false, "12:30": false,
	} {
		if _, err := ParseNumber(text, 0); err == nil || errors.Is(err, ErrBlank) != blank {
			t.Errorf("%q: %v", text, err)
		}
	}
}
