{% include "gantt.js" %}
(() => {
{% include "page.js" %}
{% include "chart.js" %}
})();
