-- The invariants again, over the stored rows alone. Each row of the result is a breach.
WITH RECURSIVE
    above (id, ancestor) AS (
        SELECT child, parent FROM parent_link
        UNION SELECT id, parent FROM above JOIN parent_link ON child = ancestor),
    related (id, other, type) AS (
        SELECT subject.id, value ->> 'id', value ->> 'type' FROM subject, json_each(details, '$.related')),
    relationship (code, reciprocal) AS (
        SELECT value ->> 'code', coalesce(value ->> 'reciprocal', value ->> 'code')
        FROM profile, json_each(entry, '$.relationships')),
    root (id) AS (SELECT value FROM setting WHERE name = 'root')
SELECT 'is its own ancestor', id FROM above WHERE id = ancestor
UNION SELECT 'is not under the Root', id FROM subject
    WHERE id NOT IN root AND id NOT IN (SELECT id FROM above WHERE ancestor IN root)
UNION SELECT 'has a parent that is gone', child FROM parent_link WHERE parent NOT IN (SELECT id FROM subject)
UNION SELECT 'has a parent twice', child FROM parent_link GROUP BY child, parent HAVING count(*) > 1
UNION SELECT 'has no preferred parent', child FROM parent_link GROUP BY child HAVING min(position) > 0
UNION SELECT 'has more parents than the profile allows', child FROM parent_link, profile
    WHERE position > 0 AND entry ->> 'several_parents' = 0
UNION SELECT 'is a temp.parent away from the Root', id FROM subject JOIN parent_link ON child = id
    WHERE temp_parent AND parent NOT IN root
UNION SELECT 'has the wrong Candidate Status', id FROM subject own
    WHERE (candidate_status = 'C') <> (temp_parent OR EXISTS (
        SELECT 1 FROM above JOIN subject head ON head.id = ancestor WHERE above.id = own.id AND head.temp_parent))
UNION SELECT 'is a signed candidate', id FROM subject WHERE candidate_status = 'C' AND review_status IN ('FN', 'AP')
UNION SELECT 'is in use under a retired record', child FROM parent_link
    WHERE parent IN (SELECT id FROM subject WHERE retired) AND child IN (SELECT id FROM subject WHERE NOT retired)
UNION SELECT 'has a replacement that is not publishable', id FROM subject own
    WHERE details ->> '$.retired.replaced_by' NOTNULL AND details ->> '$.retired.replaced_by' NOT IN (
        SELECT id FROM subject WHERE candidate_status = 'N' AND id NOT IN root AND id <> own.id)
UNION SELECT 'has a relationship without its reciprocal', id FROM related own
    WHERE NOT EXISTS (SELECT 1 FROM related back JOIN relationship ON code = own.type
                      WHERE back.id = own.other AND back.other = own.id AND back.type = reciprocal)
UNION SELECT 'is related to itself', id FROM related WHERE id = other
UNION SELECT 'has a type that the profile lacks', id FROM subject WHERE id NOT IN root AND NOT temp_parent
    AND record_type NOT IN (SELECT value ->> 'code' FROM profile, json_each(entry, '$.record_types'))
UNION SELECT 'has not one preferred term', id FROM subject
    WHERE (SELECT total(preferred) FROM term WHERE subject = subject.id) <> 1
UNION SELECT 'cites a source that is not listed', subject.id FROM subject, json_each(details, '$.sources')
    WHERE value ->> 'code' NOT IN (SELECT code FROM source)
UNION SELECT 'has an ID that leads to another record', old FROM former_id JOIN operation ON id = operation
    WHERE undone_by IS NULL AND old <> new AND old IN (SELECT id FROM subject)
UNION SELECT 'shares its URI', min(id) FROM (
    SELECT id, coalesce(value, 'urn:broader:thes:' || id) AS uri FROM subject
    LEFT JOIN pointer ON kind = 'uri' AND subject = id WHERE NOT temp_parent) GROUP BY uri HAVING count(*) > 1
UNION SELECT 'has no temp.parent', id FROM root WHERE NOT EXISTS (SELECT 1 FROM subject WHERE temp_parent)
