package main

import (
	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/prometheus"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
	"github.com/grafana/grafana-foundation-sdk/go/units"
)

type board struct {
	name, title string
	rows        []row
}

type row struct {
	title  string
	panels []panel
}

type panel struct {
	title string
	// shows says what the graph is; ifBad says what bad looks like and what to do.
	shows, ifBad string
	unit         string
	stacked      bool
	series       []series
}

type series struct{ legend, expr string }

const gridColumns = 24

var datasource = common.DataSourceRef{Type: cog.ToPtr("prometheus"), Uid: cog.ToPtr("${datasource}")}

//nolint:staticcheck // The classic model, which the SDK deprecates, is the one that older Grafanas load too.
func (b board) builder() *dashboard.DashboardBuilder {
	d := dashboard.NewDashboardBuilder(b.title).
		Uid("recyclerd-"+b.name).
		Tags([]string{"recyclerd"}).
		Readonly().
		Refresh("10s").
		Time("now-30m", "now").
		Tooltip(dashboard.DashboardCursorSyncCrosshair).
		Link(dashboard.NewDashboardLinkBuilder("recyclerd").
			Type(dashboard.DashboardLinkTypeDashboards).Tags([]string{"recyclerd"}).IncludeVars(true).KeepTime(true)).
		WithVariable(dashboard.NewDatasourceVariableBuilder("datasource").Label("Data source").Type("prometheus")).
		WithVariable(labelVariable("job", "recyclerd_build_info")).
		WithVariable(labelVariable("instance", `recyclerd_build_info{job=~"$job"}`))
	var id uint32
	for _, r := range b.rows {
		id++
		d.WithRow(dashboard.NewRowBuilder(r.title).Id(id))
		for _, p := range r.panels {
			id++
			d.WithPanel(p.builder().Id(id).Span(gridColumns / uint32(len(r.panels))))
		}
	}
	return d
}

func labelVariable(label, selector string) *dashboard.QueryVariableBuilder {
	query := "label_values(" + selector + ", " + label + ")"
	return dashboard.NewQueryVariableBuilder(label).
		Datasource(datasource).
		Query(dashboard.StringOrMap{String: &query}).
		Refresh(dashboard.VariableRefreshOnTimeRangeChanged).
		Multi(true).
		IncludeAll(true).
		Current(dashboard.VariableOption{
			Text:  dashboard.StringOrArrayOfString{String: cog.ToPtr("All")},
			Value: dashboard.StringOrArrayOfString{String: cog.ToPtr("$__all")},
		})
}

func (p panel) builder() *timeseries.PanelBuilder {
	graph := timeseries.NewPanelBuilder().
		Title(p.title).
		Description(p.shows + "\n\n**If it looks bad:** " + p.ifBad).
		Datasource(datasource).
		Height(8).
		Unit(p.unit).
		Min(0).
		FillOpacity(10).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderDescending)).
		Legend(common.NewVizLegendOptionsBuilder().
			ShowLegend(true).DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom))
	if p.unit == units.PercentUnit {
		graph.AxisSoftMax(1)
	}
	if p.stacked {
		graph.FillOpacity(60).Stacking(common.NewStackingConfigBuilder().Mode(common.StackingModeNormal))
	}
	for i, s := range p.series {
		graph.WithTarget(prometheus.NewDataqueryBuilder().
			RefId(string(rune('A' + i))).Datasource(datasource).Expr(s.expr).LegendFormat(s.legend).Range())
	}
	return graph
}
