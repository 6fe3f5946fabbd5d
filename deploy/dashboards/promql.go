package main

import (
	"fmt"
	"strings"
)

// metric selects one of recyclerd's metrics on the nodes that the viewer chose.
func metric(name string, matchers ...string) string {
	return chosen("recyclerd_"+name, matchers...)
}

func chosen(name string, matchers ...string) string {
	all := append([]string{`job=~"$job"`, `instance=~"$instance"`}, matchers...)
	return name + "{" + strings.Join(all, ", ") + "}"
}

func rate(selector string) string { return "rate(" + selector + "[$__rate_interval])" }

func sum(expr string) string { return "sum(" + expr + ")" }

func sumBy(label, expr string) string { return "sum by (" + label + ") (" + expr + ")" }

// perSecond is a counter's rate over all chosen nodes.
func perSecond(counter string, matchers ...string) string {
	return sum(rate(metric(counter, matchers...)))
}

// each is a counter's rate, as one line for each value of a label.
func each(label, counter string, matchers ...string) series {
	return series{"{{" + label + "}}", sumBy(label, rate(metric(counter, matchers...)))}
}

func quantile(percent int, histogram string) string {
	return fmt.Sprintf("histogram_quantile(%g, %s)", float64(percent)/100, sumBy("le", rate(metric(histogram+"_bucket"))))
}

func percentiles(histogram string) []series {
	var lines []series
	for _, percent := range []int{50, 90, 99} {
		lines = append(lines, series{fmt.Sprintf("p%d", percent), quantile(percent, histogram)})
	}
	return lines
}
