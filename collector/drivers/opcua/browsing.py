"""The variables that a server offers."""

from asyncua import Client, ua

MOST_NODES = 500


async def browse(client: Client) -> dict[str, str]:
    """Each variable's id, by namespace URI, with its path and value. Breadth first, and bounded."""
    namespaces = await client.get_namespace_array()
    waiting, found = [(client.nodes.objects, "")], {}
    seen: set[ua.NodeId] = set()
    while waiting and len(seen) < MOST_NODES:
        parent, path = waiting.pop(0)
        for child in (await parent.get_children_descriptions())[:MOST_NODES]:
            node_id = ua.NodeId(
                child.NodeId.Identifier, child.NodeId.NamespaceIndex, child.NodeId.NodeIdType
            )
            if node_id == client.nodes.server.nodeid or node_id in seen or len(seen) >= MOST_NODES:
                continue
            seen.add(node_id)
            node, name = client.get_node(node_id), f"{path}/{child.BrowseName.Name}"
            waiting.append((node, name))
            if child.NodeClass == ua.NodeClass.Variable and 0 < node_id.NamespaceIndex < len(
                namespaces
            ):
                data = await node.read_data_value(raise_on_bad_status=False)
                identifier = node_id.to_string().split(";", 1)[1]
                key = f"nsu={namespaces[node_id.NamespaceIndex]};{identifier}"
                found[key] = f"{name} = {data.Value.Value if data.Value else None!r:.60}"
    return found
