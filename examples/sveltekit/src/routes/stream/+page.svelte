<script>
const { data } = $props();
</script>

{#await data.order then order}Order {order.id}{:catch}No order{/await}
